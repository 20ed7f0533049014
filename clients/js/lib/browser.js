// The package in a browser, with a bundler or as it is.
import { Client } from "./client.js";
import { HttpTransport } from "./http.js";

export { PoledError } from "./protocol.js";

/** @type {Map<string, PermissionStatus>} Chromium's, which keep themselves up to date. */
const permissions = new Map();
for (const name of ["loopback-network", "local-network"])
  globalThis.navigator?.permissions?.query({ name: /** @type {PermissionName} */ (name) }).then(
    (status) => permissions.set(name, status),
    () => {},
  );

/**
 * A browser gives a script no reason for a blocked request, so this names the likely ones.
 * @param {string} address
 */
function advise(address) {
  const isLoopback = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/i.test(address);
  const state = permissions.get(isLoopback ? "loopback-network" : "local-network")?.state;
  const origin = globalThis.location?.origin ?? "this page's origin";
  const check = `Check that poled runs, and that its \`origins\` lists ${origin}.`;
  if (state === "granted") return check;
  return (
    `${check} A page from a public address also needs HTTPS and the browser's Local Network ` +
    `Access permission${state === "denied" ? ", which this page is denied" : ""}.`
  );
}

export class Poled extends Client {
  /**
   * @param {string} [address]
   * @param {import("../poled.js").Options} [options]
   */
  constructor(address = "http://127.0.0.1:7421", options = {}) {
    super(new HttpTransport(address, options.token, () => advise(address)), options);
  }
}
