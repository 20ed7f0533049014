// The cards of all displays, their filter, and the tally above them.

import { Card } from "./card.js";
import { counted, find, setChildren, setText } from "./dom.js";

/** @import { Display, Problem } from "./daemon.js" */

export class Board {
    /** @type {Map<string, Card>} */
    #cards = new Map();
    /** @type {Problem[]} */
    #problems = [];
    #list = find("#cards", HTMLElement);
    #search = find("#search", HTMLInputElement);
    #troubled = find("#troubled", HTMLInputElement);
    #tally = find("#tally", HTMLElement);
    #empty = find("#empty", HTMLElement);

    constructor() {
        this.#search.oninput = this.#troubled.oninput = () => this.#filter();
    }

    /**
     * @param {Display[]} displays
     * @param {Problem[]} problems
     */
    showAll(displays, problems) {
        const old = this.#cards;

        this.#problems = problems;
        setText(find("#problems", HTMLElement), problems.map(({ message }) => message).join("\n"));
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
        const displays = counted(all, "display");
        const problems = this.#problems.length ? `, ${counted(this.#problems.length, "problem")}` : "";

        if (down.length > 0) this.showTally(`${down.length} of ${displays} down${problems}`, "bad");
        else this.showTally(`${displays} online${problems}`, problems ? "warning" : "good");
        this.#filter();
    }

    /**
     * @param {string} text
     * @param {"good" | "warning" | "bad" | ""} tone
     */
    showTally(text, tone = "") {
        setText(this.#tally, text);
        this.#tally.dataset.tone = tone;
        document.title = `${text} · poled`;
    }

    #filter() {
        const wanted = this.#search.value.trim().toLowerCase();

        for (const [name, card] of this.#cards) {
            const hasProblem = this.#problems.some(({ display }) => display === name);
            const isSpared = this.#troubled.checked && !card.needsAttention && !hasProblem;
            card.element.hidden = isSpared || !name.toLowerCase().includes(wanted);
        }
        this.#empty.hidden = [...this.#cards.values()].some((card) => !card.element.hidden);
    }
}
