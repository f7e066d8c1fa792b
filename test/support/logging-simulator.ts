import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "./files.js";

const SOURCE = `import { appendFileSync } from "node:fs";
export default {
  level: "resource",
  initialise: (robot, { options }) => ({
    write: (name, { value }) => appendFileSync(options.log, JSON.stringify([name, value]) + "\\n"),
    read: () => ({}),
    joint: () => 0,
    step() {},
    reset() {},
    dispose() {},
  }),
};`;

/** A simulator that only notes what it is sent. `call` events show the order of answers instead. */
export function loggingSimulator() {
  const folder = tempFolder({
    "index.js": SOURCE,
    "package.json": JSON.stringify({
      name: "bowler-plugin-simulator-logging",
      version: "1.0.0",
      type: "module",
      bowler: { kind: "simulator", api: 1 },
    }),
    "log.jsonl": "",
  });
  const log = join(folder, "log.jsonl");
  return {
    connection: { simulator: folder, options: { log } },
    /** The values that an actuator was sent, oldest first. */
    received: (resource: string) =>
      readFileSync(log, "utf8")
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(([name]) => name === resource)
        .map(([, value]) => value),
  };
}
