// A till on the JavaScript client. Each line of stdin is [timeout, message], and each line of
// stdout "ok" or the error's code.
import process from "node:process";
import { createInterface } from "node:readline";

import { Poled } from "../../../clients/js/lib/node.js";

const poled = new Poled(process.argv[2]);
for await (const line of createInterface({ input: process.stdin })) {
  const [timeout, message] = JSON.parse(line);
  const outcome = await poled.send(message, timeout).then(
    () => "ok",
    (error) => error.code,
  );
  process.stdout.write(`${outcome}\n`);
}
poled.close();
