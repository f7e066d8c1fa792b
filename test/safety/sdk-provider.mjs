// A provider on the SDK that writes what it does to the file named. `creep` ends only when told to.
import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { defineDevice, serveStdio } from "bowler-sdk/adpp";

const journal = process.argv[2];
const note = (text) => appendFileSync(journal, `${text} `);

async function creep() {
  note("creeping");
  while (!existsSync(`${journal}.go`)) await sleep(2);
  note("crept");
}

const functions = { on: { run: () => note("on") }, creep: { run: creep } };
const heater = defineDevice({
  id: "heater",
  type: "test.heater",
  functions,
  safeState: () => note("safe"),
});
serveStdio({ name: "heater", version: "1.0.0", devices: [heater] });
