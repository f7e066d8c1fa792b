import { join } from "node:path";
import { tempFolder } from "../support/files.js";

export const FOREVER = "await new Promise(() => {});";
export const DRIVE = 'await call("p/motor", "set_speed", { rpm: 5 });';
/** A loaded test machine can starve a sound script for longer than the default. */
export const PATIENT = { stallMs: 20_000 };

/** The text of a script. `body` begins on line 3. */
export function scriptText(body: string) {
  const context =
    "call, state, args, env, storage, variable, task, confirm, runScript, loadRobot, signal";
  return `import fs from "node:fs";\nexport default async function ({ ${context} }: any) {\n${body}\n}`;
}

/** The path of a script in a project of its own. */
export function script(body: string, files: Record<string, string> = {}) {
  return join(
    tempFolder({ "package.json": "{}", "main.ts": scriptText(body), ...files }),
    "main.ts",
  );
}
