// The page at /view/NAME: one display that fills the window, for a customer to read.

import { find, setText } from "./dom.js";
import { follow } from "./feed.js";
import { Glass } from "./glass.js";

/** @import { Display } from "./daemon.js" */

const name = decodeURIComponent(location.pathname.split("/").pop() ?? "");
const notice = find("#notice", HTMLElement);
const glass = new Glass();

/** @param {Display} display */
function show(display) {
    glass.element.hidden = false;
    glass.show(display);
    setText(notice, "");
}

/**
 * Takes the glass away, since an old price is worse than none.
 * @param {string} why
 */
function showNothing(why) {
    glass.element.hidden = true;
    setText(notice, why);
}

/** Browsers offer this only on HTTPS and localhost, and take it back from a hidden page. */
function keepScreenOn() {
    if (!document.hidden) navigator.wakeLock?.request().catch(() => {});
}

function toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) document.documentElement.requestFullscreen();
}

document.title = `${name} · poled`;
document.ondblclick = toggleFullScreen;
document.onvisibilitychange = keepScreenOn;
keepScreenOn();
showNothing("");
notice.before(glass.element);

follow({
    onStatus({ displays }) {
        const display = displays.find((each) => each.name === name);
        const names = displays.map((each) => each.name).join(", ") || "none";
        if (display) show(display);
        else showNothing(`There is no display named ${name}. There are: ${names}.`);
    },
    onDisplay: (display) => display.name === name && show(display),
    onPause: () => showNothing(""),
    onLost: (why) => showNothing(`Not connected: ${why}`),
});
