// The playlist editor. Nothing reaches a display before "Save".

import { explain, fetchPlaylist, send } from "./daemon.js";
import { counted, element, find, setText } from "./dom.js";
import { SLIDES } from "./fields.js";
import { showFields, showJson, showReply } from "./form.js";
import { Preview } from "./preview.js";

/** @import { Display, Message } from "./daemon.js" */

const SOURCES = {
    pushed: "saved in poled",
    file: "from the playlist file",
    none: "so the banner shows between sales",
};

export class PlaylistEditor {
    #form = find("#playlist", HTMLFormElement);
    #controls = find("fieldset", HTMLFieldSetElement, this.#form);
    #list = find("#slides", HTMLElement);
    #outcome = find(".outcome", HTMLElement, this.#form);
    #preview = new Preview();
    /** @type {Message[]} */
    #slides = [];
    #chosen = 0;
    /** The slides as they were loaded, in JSON, and where they came from. */
    #loaded = { json: "[]", about: "", source: "none" };
    #loads = 0;
    #target = "";
    /** Lends its playlist and its look; the first display, where the target is all of them.
     * @type {Display | undefined} */
    #model;

    constructor() {
        /** @type {Record<string, () => void>} */
        const actions = {
            banner: () => this.#add({ type: "banner", text: "" }),
            ticker: () => this.#add({ type: "ticker", text: "" }),
            up: () => this.#move(-1),
            down: () => this.#move(1),
            remove: () => this.#remove(),
            discard: () => this.#load(),
            revert: () => this.#revert(),
        };
        for (const [name, act] of Object.entries(actions))
            this.#button(name).onclick = () => {
                this.#outcome.replaceChildren();
                act();
            };
        find(".bezel", HTMLElement, this.#form).append(this.#preview.element);
        this.#form.onsubmit = (event) => {
            event.preventDefault();
            this.#save();
        };
        addEventListener("beforeunload", (event) => this.#isChanged && event.preventDefault());
    }

    /**
     * Changes that are not saved stay, and can be saved to the new target.
     * @param {string} target a display's name, or "*"
     * @param {Display} model
     */
    open(target, model) {
        this.#target = target;
        this.#model = model;
        this.#outcome.replaceChildren();
        this.#controls.disabled = false;
        if (this.#isChanged) this.#showSlides();
        else this.#load();
    }

    close() {
        this.#model = undefined;
        this.#preview.stop();
    }

    get #isChanged() {
        return JSON.stringify(this.#slides) !== this.#loaded.json;
    }

    get #message() {
        return { type: "playlist", display: this.#target, slides: this.#slides };
    }

    /** @param {string} name */
    #button(name) {
        return find(`button[name=${name}]`, HTMLButtonElement, this.#form);
    }

    /** Until it succeeds nothing can be edited, so that no unseen playlist is overwritten. */
    async #load() {
        const [load, name] = [++this.#loads, this.#model?.name];
        const focused = document.activeElement;
        if (!name) return;

        this.#controls.disabled = true;
        const playlist = await fetchPlaylist(name).catch(explain);
        if (load !== this.#loads) return;
        if (typeof playlist === "string")
            return showReply(this.#outcome, { ok: false, error: { message: playlist } }, "");

        const { source, slides } = playlist;
        const about = `${name} has ${counted(slides.length, "slide")}, ${SOURCES[source]}.`;
        this.#slides = slides;
        this.#loaded = { json: JSON.stringify(this.#slides), about, source };
        this.#choose(this.#chosen);
        this.#controls.disabled = false;
        if (focused instanceof HTMLElement && document.activeElement === document.body) focused.focus();
    }

    async #save() {
        this.#outcome.replaceChildren();
        const reply = await send(this.#message);
        const blamed = reply.error?.message.match(/^slides\[(\d+)\]/);

        if (reply.ok) await this.#load();
        else if (blamed) this.#choose(Number(blamed[1]));
        showReply(this.#outcome, reply, "Saved.");
    }

    #revert() {
        if (!confirm("Delete these slides, and return to the configured playlist?")) return;
        this.#slides = [];
        this.#showSlides();
        this.#save();
    }

    /** @param {Message} slide */
    #add(slide) {
        this.#choose(this.#slides.push(slide) - 1);
        find("[name=text]", HTMLElement, this.#form).focus();
    }

    /** @param {number} by */
    #move(by) {
        if (!this.#slides[this.#chosen + by]) return;
        this.#slides.splice(this.#chosen + by, 0, ...this.#slides.splice(this.#chosen, 1));
        this.#choose(this.#chosen + by);
    }

    #remove() {
        this.#slides.splice(this.#chosen, 1);
        this.#choose(this.#chosen);
        if (this.#slides.length === 0) this.#button("banner").focus();
    }

    /** @param {number} index */
    #choose(index) {
        this.#chosen = Math.max(Math.min(index, this.#slides.length - 1), 0);
        this.#showSlides();
        this.#list.children[this.#chosen]?.scrollIntoView({ block: "nearest" });
    }

    #showSlides() {
        this.#list.replaceChildren(...this.#slides.map((_, index) => this.#makeRow(index)));
        this.#showChosen();
    }

    /** Radio buttons, so that the list is one stop for Tab and the arrow keys walk it.
     * @param {number} index */
    #makeRow(index) {
        const checked = index === this.#chosen;
        const radio = element("input", { type: "radio", name: "slide", checked });
        radio.onchange = () => {
            this.#chosen = index;
            this.#showChosen();
        };
        return element("label", {}, radio, ...this.#caption(index));
    }

    /** @param {number} index */
    #caption(index) {
        const { type, text, days, hours, dates } = this.#slides[index];
        const note = [type, days, hours, dates].filter(Boolean).join(" · ");
        return [element("span", {}, String(text || "(empty)")), element("small", {}, note)];
    }

    #showChosen() {
        const slide = this.#slides[this.#chosen];
        const fields = SLIDES[String(slide?.type)] ?? [];

        showFields(find("#slide-fields", HTMLElement), fields, slide, () => {
            const row = this.#list.children[this.#chosen];
            row.replaceChildren(row.children[0], ...this.#caption(this.#chosen));
            this.#outcome.replaceChildren();
            this.#showDraft();
        });
        for (const name of ["up", "down", "remove"]) this.#button(name).disabled = !slide;
        this.#showDraft();
    }

    #showDraft() {
        const about = this.#isChanged ? "There are changes to save." : this.#loaded.about;
        setText(find("#source", HTMLElement), about);
        showJson(find("#playlist-json", HTMLElement), this.#message);
        setText(this.#button("save"), `Save to ${this.#target === "*" ? "all" : this.#target}`);
        this.#button("discard").hidden = !this.#isChanged;
        this.#button("revert").hidden = this.#isChanged || this.#loaded.source !== "pushed";
        if (this.#model) this.#preview.play(this.#slides[this.#chosen], this.#model);
    }
}
