// Messages over HTTP. Requests could overtake each other, and leave the display on an older price,
// so each goes only once the last has been answered, even if its caller has stopped waiting.
import { GIVE_UP_AFTER, accepted, decode, failure, lineSplitter, within } from "./protocol.js";

/** @typedef {import("./protocol.js").Transport} Transport */

/** poled sends a heartbeat every 5 s. */
const STREAM_IS_DEAD_AFTER = 12000;

/** @implements {Transport} */
export class HttpTransport {
  #address;
  /** @type {Record<string, string>} */
  #headers;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  #inStep = false;

  /**
   * @param {string} address
   * @param {string} [token]
   */
  constructor(address, token) {
    this.#address = address.replace(/\/+$/, "");
    this.#headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  /** @type {Transport["ask"]} */
  async ask(line, _id, timeout) {
    const expiry = performance.now() + Math.max(timeout, GIVE_UP_AFTER);
    const answer = this.#last.then(() => this.#deliver(line, expiry));
    this.#last = answer.catch(() => {});
    try {
      return await within(timeout, answer);
    } catch (error) {
      throw failure("unconfirmed", this.#address, error);
    }
  }

  /**
   * After a failure a ping goes first, which gives what is left of the old request time to land.
   * @param {string} line
   * @param {number} expiry
   */
  async #deliver(line, expiry) {
    try {
      if (performance.now() >= expiry) throw new Error("an earlier message is unanswered");
      if (!this.#inStep) accepted(await this.#post('{"type":"ping"}', expiry));
    } catch (error) {
      throw failure("unreachable", this.#address, error);
    }
    this.#inStep = false;
    const answer = await this.#post(line, expiry);
    this.#inStep = true;
    return answer;
  }

  /**
   * @param {string} body
   * @param {number} expiry
   */
  async #post(body, expiry) {
    const response = await fetch(`${this.#address}/v1/messages`, {
      method: "POST",
      headers: { ...this.#headers, "Content-Type": "application/json" },
      body,
      signal: AbortSignal.timeout(Math.max(Math.ceil(expiry - performance.now()), 0)),
    });
    return /** @type {import("./protocol.js").Answer} */ (decode(await response.text()));
  }

  /** @type {Transport["subscribe"]} With fetch, since an EventSource cannot carry a token. */
  async subscribe(display, onEvent, signal) {
    const stopper = new AbortController();
    const stop = () => stopper.abort();
    signal.addEventListener("abort", stop);
    try {
      // The route takes one name or group, so a list is a stream for each.
      await Promise.all([display].flat().map((one) => this.#stream(one, onEvent, stopper.signal)));
    } catch (error) {
      throw failure("unreachable", this.#address, error);
    } finally {
      signal.removeEventListener("abort", stop);
      stop();
    }
  }

  /**
   * @param {string | undefined} display
   * @param {(event: import("./protocol.js").DisplayEvent) => void} onEvent
   * @param {AbortSignal} signal
   */
  async #stream(display, onEvent, signal) {
    const url = `${this.#address}/v1/events?${new URLSearchParams(display ? { display } : {})}`;
    const response = await within(GIVE_UP_AFTER, fetch(url, { headers: this.#headers, signal }));
    if (!response.ok) accepted(decode(await response.text()));
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    const take = lineSplitter((line) => {
      if (line.startsWith("data:")) onEvent(JSON.parse(line.slice("data:".length)));
    });
    for (;;) {
      const piece = reader && (await within(STREAM_IS_DEAD_AFTER, reader.read()));
      if (!piece || piece.done) throw new Error("the connection was lost");
      take(piece.value);
    }
  }

  /** The connections are the platform's to close. */
  close() {}
}
