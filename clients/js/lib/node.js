// The package in Node.
import process from "node:process";

import { Client } from "./client.js";
import { HttpTransport } from "./http.js";
import { SocketTransport } from "./socket.js";

export { PoledError } from "./protocol.js";

export class Poled extends Client {
  /**
   * @param {string} [address]
   * @param {import("../poled.js").Options} [options]
   */
  constructor(address = process.env.POLED_ADDRESS ?? "", options = {}) {
    const Transport = /^https?:\/\//i.test(address) ? HttpTransport : SocketTransport;
    super(new Transport(address, options.token ?? process.env.POLED_TOKEN), options);
  }
}
