// The fields of each message and slide, with examples to start from.

/** @import { Message } from "./daemon.js" */

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {keyof typeof import("./controls.js").CONTROLS} control
 * @property {string[]} [choices]
 * @property {string} [hint] what an empty field means, or an example
 * @property {boolean} [wide]
 * @property {boolean} [rare] folded away under "More options"
 *
 * @typedef {{about: string, fields: Field[], example: Message}} Kind
 */

/**
 * @param {Field["control"]} control
 * @returns {(key: string, label: string, more?: Partial<Field>) => Field}
 */
const fieldOf = (control) => (key, label, more) => ({ key, label, control, ...more });

const text = fieldOf("text");
const figure = fieldOf("figure");
const number = fieldOf("number");
const flag = fieldOf("flag");
const choice = fieldOf("choice");
const onOrOff = fieldOf("onOrOff");

/** @param {Field[]} fields */
const rare = (...fields) => fields.map((field) => ({ ...field, rare: true }));

const paragraph = fieldOf("paragraph")("text", "Text", { wide: true });
const align = choice("align", "Align", { choices: ["left", "center", "right"] });
const money = text("money", "Money format", { hint: "$1,234.56" });
const background = onOrOff("background", "Leave a sale alone");
const duration = number("duration_ms", "Duration, ms");
const blink = flag("blink", "Blink");
const timing = [duration, number("hold_ms", "Hold, ms"), blink, flag("wait", "Wait until written")];
const ticker = [
    text("text", "Text", { wide: true }),
    text("title", "Title"),
    number("speed", "Cells a second"),
    ...rare(
        choice("direction", "Direction", { choices: ["left", "right"] }),
        number("row", "Row"),
        number("repeat", "Passes"),
        align,
    ),
];
const schedule = [
    text("days", "Days", { hint: "Mon-Fri" }),
    text("hours", "Hours", { hint: "07:00-11:00" }),
    text("dates", "Dates", { hint: "2026-12-01..2026-12-23", wide: true }),
];

/** @type {Record<string, Kind>} */
export const MESSAGES = {
    price: {
        about: "A scanned item.",
        example: { name: "Whole milk 1L", amount: "1.29", total: "7.47" },
        fields: [
            text("name", "Name", { wide: true }),
            figure("amount", "Amount"),
            figure("total", "Running total"),
            ...rare(
                figure("qty", "Quantity"),
                text("unit", "Unit", { hint: "kg" }),
                figure("unit_price", "Unit price"),
                choice("kind", "Kind", { choices: ["discount", "surcharge", "void", "refund"] }),
                money,
                ...timing,
            ),
        ],
    },
    total: {
        about: "What is to pay, what was paid, and the change.",
        example: { amount: "12.40", paid: "20.00", change: "7.60" },
        fields: [
            figure("amount", "Amount"),
            figure("paid", "Paid"),
            figure("change", "Change"),
            figure("due", "Still due"),
            ...rare(text("label", "Label"), money, ...timing),
        ],
    },
    banner: {
        about: "The text between sales. It wraps at words.",
        example: { text: "Thank you\nSee you soon" },
        fields: [paragraph, ...rare(align, background, ...timing)],
    },
    ticker: {
        about: "A text that scrolls under a still title.",
        example: { text: "Fresh bread from 7 every morning", title: "TODAY" },
        fields: [...ticker, ...rare(background, ...timing)],
    },
    text: {
        about: "Rows as given, for a till with its own layout.",
        example: { lines: ["Table 12", "2 guests"] },
        fields: [fieldOf("lines")("lines", "Rows", { wide: true }), ...rare(align, ...timing)],
    },
    alert: {
        about: "Covers the screen for a few seconds, then gives it back.",
        example: { text: "Please insert\nyour card" },
        fields: [paragraph, ...rare(align, ...timing)],
    },
    idle: { about: "Ends the sale, or a pinned banner.", example: {}, fields: [] },
    clear: { about: "Drops the queue and blanks the screen.", example: {}, fields: [] },
    set: {
        about: "Settings, which outrank the configuration file until they are reset.",
        example: { brightness: 100 },
        fields: [
            number("brightness", "Brightness", { hint: "0-100" }),
            number("contrast", "Contrast", { hint: "0-100" }),
            onOrOff("power", "Power"),
            onOrOff("cursor", "Cursor"),
            flag("reset", "Reset to the file"),
        ],
    },
    glyph: {
        about: "Gives a character a shape of your own, such as a logo.",
        example: { char: "♥", rows: [0, 10, 31, 31, 14, 4, 0] },
        fields: [text("char", "Character"), fieldOf("shape")("rows", "Shape")],
    },
    status: { about: "Asks for the display's health and screen.", example: {}, fields: [] },
    ping: { about: "Asks for a reply, and changes nothing.", example: {}, fields: [] },
};

/** @type {Record<string, Field[]>} */
export const SLIDES = {
    banner: [paragraph, align, duration, ...schedule, blink],
    ticker: [...ticker, ...schedule, ...rare(duration, blink)],
};
