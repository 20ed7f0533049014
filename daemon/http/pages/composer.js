// The form that tries out a message, and shows the JSON that a till would send for it.

import { send } from "./daemon.js";
import { find, setText } from "./dom.js";
import { MESSAGES } from "./fields.js";
import { showFields, showJson, showReply } from "./form.js";

export class Composer {
    #form = find("#composer", HTMLFormElement);
    #type = find("#type", HTMLSelectElement);
    #outcome = find(".outcome", HTMLElement, this.#form);
    #reply = find("#reply", HTMLElement);
    /** What was typed for each type, which outlasts a look at another. */
    #drafts = structuredClone(MESSAGES);
    #target = "";

    constructor() {
        this.#type.append(...Object.keys(MESSAGES).map((type) => new Option(type, type)));
        this.#type.onchange = () => this.#showForm();
        this.#form.onsubmit = (event) => {
            event.preventDefault();
            this.#send();
        };
        this.#showForm();
    }

    /** @param {string} target a display's name, or "*" */
    aim(target) {
        this.#target = target;
        this.#showJson();
    }

    get #message() {
        const type = this.#type.value;
        return { type, display: this.#target, ...this.#drafts[type].example };
    }

    #showForm() {
        const { about, fields, example } = this.#drafts[this.#type.value];
        setText(find("#about", HTMLElement), about);
        showFields(find("#message-fields", HTMLElement), fields, example, () => this.#showJson());
        this.#showJson();
        this.#forgetReply();
    }

    #showJson() {
        showJson(find("#json", HTMLElement), this.#message);
    }

    #forgetReply() {
        this.#outcome.replaceChildren();
        setText(this.#reply, "");
    }

    async #send() {
        this.#forgetReply();
        const reply = await send(this.#message);
        showReply(this.#outcome, reply, "Sent.");
        if (reply.ok) showJson(this.#reply, reply);
    }
}
