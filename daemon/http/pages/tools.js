// The panel beside the displays: the choice of a display, and the two editors that work on it.

import { Composer } from "./composer.js";
import { find } from "./dom.js";
import { Glass } from "./glass.js";
import { PlaylistEditor } from "./playlist.js";

/** @import { Display } from "./daemon.js" */

export class Tools {
    #panel = find("#tools", HTMLElement);
    #target = find("#target", HTMLSelectElement);
    #playlistTab = find("#playlist-tab", HTMLInputElement);
    #composer = new Composer();
    #editor = new PlaylistEditor();
    /** Repeats the target's glass, whose card may be far away. */
    #mirror = new Glass();
    /** @type {Display[]} */
    #displays = [];
    #aimedAt = "";

    constructor() {
        find("#composer .bezel", HTMLElement).append(this.#mirror.element);
        this.#target.onchange = find("#tabs", HTMLElement).onchange = () => this.#aim();
    }

    /** @param {Display[]} displays */
    showAll(displays) {
        this.#displays = displays;
        this.#panel.hidden = displays.length === 0;
        this.#listTargets();
        this.#aim();
    }

    /** @param {Display} display */
    show(display) {
        if (display === this.#model) this.#mirror.show(display);
    }

    /** The display that stands for the target. */
    get #model() {
        return this.#displays.find(({ name }) => name === this.#target.value) ?? this.#displays[0];
    }

    /** A chosen display that is gone stays chosen, or the next message would go to another lane. */
    #listTargets() {
        const chosen = this.#target.value || this.#displays[0]?.name;
        const names = [...new Set([...this.#displays.map(({ name }) => name), "*", chosen])];
        const listed = [...this.#target.options].map(({ value }) => value);

        if (!chosen || names.join() === listed.join()) return;
        this.#target.replaceChildren(
            ...names.map((name) => new Option(name === "*" ? "All displays" : name, name)),
        );
        this.#target.value = chosen;
    }

    #aim() {
        const [target, model] = [this.#target.value, this.#model];
        const editing = this.#playlistTab.checked;
        if (!model) return;

        this.#mirror.show(model);
        this.#mirror.element.hidden = target !== model.name && target !== "*";
        if (this.#aimedAt === `${target} ${editing}`) return;
        this.#aimedAt = `${target} ${editing}`;
        find("#composer", HTMLElement).hidden = editing;
        find("#playlist", HTMLElement).hidden = !editing;
        this.#composer.aim(target);
        if (editing) this.#editor.open(target, model);
        else this.#editor.close();
    }
}
