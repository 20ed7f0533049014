// What the two editors share: a form for a message's fields, and poled's answer to it.

import { CONTROLS } from "./controls.js";
import { element } from "./dom.js";

/** @import { Message, Reply } from "./daemon.js" */
/** @import { Field } from "./fields.js" */

/**
 * Fills `place` with controls that edit `message` in place. What they do not touch stays as it is.
 * @param {HTMLElement} place
 * @param {Field[]} fields
 * @param {Message} message
 * @param {() => void} onChange
 */
export function showFields(place, fields, message, onChange) {
    const usual = element("div", { className: "fields" });
    const rare = element("div", { className: "fields" });

    for (const field of fields) {
        const control = CONTROLS[field.control](field, message[field.key]);
        control.element.classList.toggle("wide", Boolean(field.wide));
        control.element.oninput = control.element.onchange = () => {
            message[field.key] = control.read();
            onChange();
        };
        (field.rare ? rare : usual).append(control.element);
    }
    const more = element("details", {}, element("summary", {}, "More options"), rare);
    more.open = fields.some((field) => field.rare && message[field.key] !== undefined);
    more.hidden = !rare.hasChildNodes();
    place.replaceChildren(usual, more);
}

/**
 * Shows the very line that is sent, and lets it wrap between its fields.
 * @param {HTMLElement} place
 * @param {object} message
 */
export function showJson(place, message) {
    const parts = JSON.stringify(message).replaceAll(',"', ',\n"').split("\n");
    place.replaceChildren(...parts.flatMap((part) => [part, element("wbr")]));
}

/**
 * @param {HTMLElement} place
 * @param {Reply} reply
 * @param {string} success
 */
export function showReply(place, { error, warnings = [], offline = [] }, success) {
    const notes = [...warnings, ...offline.map((name) => `${name} is offline.`)];
    place.replaceChildren(
        element("p", { className: error ? "bad" : "good" }, error?.message ?? success),
        ...notes.map((note) => element("p", { className: "warning" }, note)),
    );
}
