import { createRequire } from "node:module";

// The `#` names come from the `imports` of the nearest package.json, so they hold both in this
// workspace and in the root package that bundles it.
const require = createRequire(import.meta.url);

/** The path of the program built from `src/entries/<name>.ts`. */
export function entryFile(name: string): string {
  return require.resolve(`#entries/${name}`);
}

/** The version of the installed SDK. */
export const version: string = (require("#manifest") as { version: string }).version;
