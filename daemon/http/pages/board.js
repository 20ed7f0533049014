// The cards of all displays, their filter, and the tally above them.

import { Card } from "./card.js";
import { counted, find, setChildren, setText } from "./dom.js";

/** @import { Display } from "./daemon.js" */

export class Board {
    /** @type {Map<string, Card>} */
    #cards = new Map();
    #list = find("#cards", HTMLElement);
    #search = find("#search", HTMLInputElement);
    #troubled = find("#troubled", HTMLInputElement);
    #tally = find("#tally", HTMLElement);
    #empty = find("#empty", HTMLElement);

    constructor() {
        this.#search.oninput = this.#troubled.oninput = () => this.#filter();
    }

    /** @param {Display[]} displays */
    showAll(displays) {
        const old = this.#cards;

        this.#cards = new Map();
        for (const display of displays) {
            const card = old.get(display.name) ?? new Card(display);
            old.delete(display.name);
            this.#cards.set(display.name, card);
            card.show(display);
        }
        for (const gone of old.values()) gone.close();
        setChildren(this.#list, [...this.#cards.values()].map((card) => card.element));
        this.#sumUp();
    }

    /** @param {Display} display */
    show(display) {
        const card = this.#cards.get(display.name);
        const stateChanged = card?.element.dataset.state !== display.state;
        card?.show(display);
        if (stateChanged) this.#sumUp();
    }

    #sumUp() {
        const all = this.#cards.size;
        const down = [...this.#cards.values()].filter((card) => card.display.state !== "online");

        if (down.length > 0) this.showTally(`${down.length} of ${counted(all, "display")} down`, "bad");
        else this.showTally(`${counted(all, "display")} online`, "good");
        this.#filter();
    }

    /**
     * @param {string} text
     * @param {"good" | "bad" | ""} tone
     */
    showTally(text, tone = "") {
        setText(this.#tally, text);
        this.#tally.dataset.tone = tone;
        document.title = `${text} · poled`;
    }

    #filter() {
        const wanted = this.#search.value.trim().toLowerCase();

        for (const [name, card] of this.#cards) {
            const isSpared = this.#troubled.checked && !card.needsAttention;
            card.element.hidden = isSpared || !name.toLowerCase().includes(wanted);
        }
        this.#empty.hidden = [...this.#cards.values()].some((card) => !card.element.hidden);
    }
}
