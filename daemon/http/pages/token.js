// Keeps the token, and asks for one.

import { element } from "./dom.js";

const KEY = "poled-token";

/** Stands in for the storage in a browser that denies it. */
let held = "";

/** @param {(tab: Storage, device: Storage) => void} use */
function withStorage(use) {
    try {
        use(sessionStorage, localStorage);
    } catch {
        // The token then lasts as long as the page.
    }
}

withStorage((tab, device) => (held = tab.getItem(KEY) ?? device.getItem(KEY) ?? ""));

export function currentToken() {
    return held;
}

export function forgetToken() {
    held = "";
    withStorage((...stores) => stores.forEach((store) => store.removeItem(KEY)));
}

/**
 * Resolves once a token has been typed.
 * @returns {Promise<void>}
 */
export function askForToken() {
    // Anything but printable ASCII cannot go in a header.
    const token = element("input", { type: "password", required: true, pattern: "[ -~]+" });
    const remember = element("input", { type: "checkbox" });
    const form = element(
        "form",
        { method: "dialog" },
        element("h2", {}, "poled needs a token"),
        element("p", {}, "It is the token of a [client] section in poled.conf."),
        element("label", { className: "field" }, "Token", token),
        element("p", { className: "bad", role: "alert" }, held && "That token was refused."),
        element("label", { className: "switch" }, remember, "Remember it on this device"),
        element("button", { className: "primary" }, "Sign in"),
    );
    const dialog = element("dialog", { ariaLabel: "Sign in" }, form);

    document.body.append(dialog);
    dialog.showModal();
    // Escape closes it, which would leave nothing to do on the page.
    dialog.onclose = () => dialog.isConnected && dialog.showModal();
    return new Promise((resolve) => {
        form.onsubmit = (event) => {
            event.preventDefault();
            forgetToken();
            held = token.value.trim();
            withStorage((tab, device) => (remember.checked ? device : tab).setItem(KEY, held));
            dialog.remove();
            resolve();
        };
    });
}
