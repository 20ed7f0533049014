// Keeps a page up to date with poled, through restarts, reloads and silent networks.

import { explain, fetchStatus, readEvents, Refusal } from "./daemon.js";
import { loadFont } from "./dots.js";
import { askForToken } from "./token.js";

/** @import { Display, News, Status } from "./daemon.js" */

/**
 * @typedef {object} Watcher
 * @property {(status: Status) => void} onStatus all displays, at first and every few seconds
 * @property {(display: Display) => void} onDisplay one of those, when it changes
 * @property {() => void} onPause the page is hidden, and hears nothing until it is seen again
 * @property {(why: string) => void} onLost after each failed attempt, until the next `onStatus`
 */

const SILENCE_MS = 12000; // two heartbeats and a margin
const POLL_MS = 3000; // no event tells of counters, or of a display that is gone
const RETRY_MS = 1000;

/** One stream of events, and the statuses that are fetched while it lasts. */
class Connection {
    #stop = new AbortController();
    /** What events have said since the last status was asked for, and so outranks it.
     * @type {Map<string, object>} */
    #heard = new Map();
    /** @type {Map<string, Display>} */
    #known = new Map();
    #watcher;

    /** @param {Watcher} watcher */
    constructor(watcher) {
        this.#watcher = watcher;
    }

    /** Goes on until the connection ends or fails. */
    async run() {
        try {
            await Promise.race([this.#listen(), this.#poll()]);
        } finally {
            this.close();
        }
    }

    close() {
        this.#stop.abort();
    }

    async #listen() {
        let watchdog = setTimeout(() => this.close(), SILENCE_MS);
        for await (const events of readEvents(this.#stop.signal)) {
            clearTimeout(watchdog);
            watchdog = setTimeout(() => this.close(), SILENCE_MS);
            for (const news of events) this.#hear(news);
        }
    }

    /** @param {News} news */
    #hear(news) {
        const absent = news.event === "screen" ? { glyphs: {} } : {};
        const heard = { ...this.#heard.get(news.display), ...absent, ...news };
        const display = this.#known.get(news.display);

        this.#heard.set(news.display, heard);
        if (display) this.#watcher.onDisplay(Object.assign(display, heard));
    }

    async #poll() {
        await loadFont();
        while (!this.#stop.signal.aborted) {
            this.#heard.clear();
            const status = await fetchStatus();
            if (this.#stop.signal.aborted) return;
            for (const each of status.displays) Object.assign(each, this.#heard.get(each.name));
            this.#known = new Map(status.displays.map((display) => [display.name, display]));
            this.#watcher.onStatus(status);
            await pause(POLL_MS);
        }
    }
}

/** @param {number} milliseconds */
function pause(milliseconds) {
    return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function visibilityChange() {
    return new Promise((resolve) => {
        document.addEventListener("visibilitychange", resolve, { once: true });
    });
}

/**
 * Never ends.
 * @param {Watcher} watcher
 */
export async function follow(watcher) {
    /** @type {Connection | undefined} */
    let connection;

    // A browser allows six connections to a host, so a tab that nobody sees gives its own back.
    document.addEventListener("visibilitychange", () => document.hidden && connection?.close());
    for (;;) {
        while (document.hidden) await visibilityChange();
        connection = new Connection(watcher);
        const error = await connection.run().catch((/** @type {unknown} */ error) => error);
        if (document.hidden) {
            watcher.onPause();
            continue;
        }
        watcher.onLost(explain(error));
        await (error instanceof Refusal && error.status === 401 ? askForToken() : pause(RETRY_MS));
    }
}
