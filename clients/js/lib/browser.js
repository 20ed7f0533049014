// The package in a browser, with a bundler or as it is.
import { Client } from "./client.js";
import { HttpTransport } from "./http.js";

export { PoledError } from "./protocol.js";

export class Poled extends Client {
  /**
   * @param {string} [address]
   * @param {import("../poled.js").Options} [options]
   */
  constructor(address = "http://127.0.0.1:7421", options = {}) {
    super(new HttpTransport(address, options.token), options);
  }
}
