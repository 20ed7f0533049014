// Plays a slide that poled has not seen yet. It follows poled's layout for plain text, but knows
// nothing of a display's character set.

import { Glass, lookOf } from "./glass.js";

/** @import { Display, Message } from "./daemon.js" */

const PAGE_MS = 2500;
const BLINK_MS = 1000;
const TICKER_GAP = 4;
const FRAME_MS = 50;

/**
 * The cells of a slide's text, with its placeholders filled in.
 * @param {unknown} text
 * @param {Display} display
 */
function typeset(text, display) {
    const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString();
    return String(text ?? "")
        .replaceAll("{time}", local.slice(11, 16))
        .replaceAll("{date}", local.slice(0, 10))
        .replaceAll("{display}", display.name)
        .normalize();
}

/**
 * Breaks at line ends and between words, and cuts only a word that is longer than a row.
 * @param {string} text
 * @param {number} cols
 */
function wrap(text, cols) {
    const line = new RegExp(`(.{1,${cols}})(?: +|$)|(.{${cols}})`, "gu");
    return text
        .replace(/\n$/, "")
        .split("\n")
        .flatMap((part) => (part ? [...part.matchAll(line)].map((row) => row[0].trimEnd()) : [""]));
}

/**
 * @param {string} text
 * @param {number} cols
 * @param {unknown} side
 */
function align(text, cols, side) {
    const cells = [...text].slice(0, cols);
    const spare = cols - cells.length;
    const indent = side === "left" ? 0 : side === "right" ? spare : Math.floor(spare / 2);
    return " ".repeat(indent) + cells.join("") + " ".repeat(spare - indent);
}

/** @typedef {(slide: Message, display: Display, age: number) => string[]} Layout */

/** @type {Layout} */
function layOutBanner(slide, display, age) {
    const lines = wrap(typeset(slide.text, display), display.cols);
    const page = Math.floor(age / PAGE_MS) % Math.ceil(lines.length / display.rows);
    return Array.from({ length: display.rows }, (_, row) =>
        align(lines[page * display.rows + row] ?? "", display.cols, slide.align),
    );
}

/** @type {Layout} */
function layOutTicker(slide, display, age) {
    const { cols, rows } = display;
    const cells = [...typeset(slide.text, display).replaceAll("\n", " ")];
    const period = Math.max(cells.length + TICKER_GAP, cols);
    const speed = Number(slide.speed) || (lookOf(display.driver).kind.startsWith("lcd") ? 3 : 5);
    const steps = Math.floor((age / 1000) * speed) % period;
    const left = slide.direction === "right" ? period - steps : steps;
    const row = Math.min(Math.max(Math.floor(Number(slide.row)) || rows, 1), rows) - 1;
    const screen = Array(rows).fill(" ".repeat(cols));

    screen[row === 0 ? 1 : 0] = align(typeset(slide.title, display), cols, slide.align);
    screen[row] = Array.from({ length: cols }, (_, col) => cells[(left + col) % period] ?? " ")
        .join("");
    return screen;
}

export class Preview {
    #glass = new Glass();
    #timer = 0;

    element = this.#glass.element;

    /**
     * @param {Message | undefined} slide
     * @param {Display} display lends its size and its look
     */
    play(slide, display) {
        const { driver, cols, rows } = display;
        const layOut = slide?.type === "ticker" ? layOutTicker : layOutBanner;
        const start = performance.now();
        const draw = () => {
            const age = performance.now() - start;
            const isDark = !slide || (slide.blink && age % BLINK_MS >= BLINK_MS / 2);
            const screen = isDark ? [] : layOut(slide, display, age);
            this.#glass.show({ driver, cols, rows, screen });
        };

        this.stop();
        draw();
        if (!matchMedia("(prefers-reduced-motion: reduce)").matches)
            this.#timer = window.setInterval(draw, FRAME_MS);
    }

    stop() {
        clearInterval(this.#timer);
    }
}
