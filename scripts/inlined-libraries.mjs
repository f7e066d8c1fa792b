// Every start needs these libraries, and Node takes longer to find their two hundred files than to run
// them. So the root package holds a copy of what it uses.
import { resolve } from "node:path";
import { licencesOf } from "./licence-notices.mjs";

const LIBRARIES = ["lossless-json", "semver", "yaml", "zod"];

/** @type {import("tsup").Options} */
export const INLINING = {
  noExternal: LIBRARIES.map((name) => new RegExp(`^${name}(/|$)`)),
  esbuildOptions(options) {
    // yaml's build for Node calls `require`, which an ES module lacks.
    options.alias = { yaml: resolve("node_modules/yaml/browser/index.js") };
    // If node_modules is a link, its target must not appear in the bundle or its source map.
    options.preserveSymlinks = true;
  },
};

/** @returns {string} */
export function inlinedLicences() {
  return licencesOf(LIBRARIES.map((name) => `node_modules/${name}`));
}
