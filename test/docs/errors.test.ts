import { expect, it } from "vitest";
import { packageFolders } from "../support/files.js";
import { EXPLAINED_CODES } from "./generate/error-codes.js";
import { filesIn, read } from "./pages.js";

const explained = new Set(EXPLAINED_CODES.map(({ name }) => name));

/** Each match of `pattern` in the source of these packages, with its file. */
function codesIn(packages: readonly string[], pattern: RegExp) {
  return packages
    .flatMap((name) => filesIn(`packages/${name}/src`, /(?<!\.test)\.ts$/))
    .filter((file) => !file.includes("/testing/"))
    .flatMap((file) => [...read(file).matchAll(pattern)].map(([, code]) => ({ code, file })));
}

const unexplained = (found: ReturnType<typeof codesIn>) =>
  found.filter(({ code }) => !explained.has(code)).map(({ code, file }) => `${code} in ${file}`);

const isPlugin = (name: string) => name.startsWith("bowler-plugin-");

it("every error code in the source is explained on a page", () => {
  const packages = packageFolders.filter((name) => !isPlugin(name));
  // A code such as ETIMEDOUT is the system's.
  const pattern = /(?:Error\(|[fF]ailure\(|\bcode:)\s*"(?!E[A-Z]+")([A-Z_]{3,})"/g;
  const thrown = codesIn(packages, pattern);
  expect(thrown.length).toBeGreaterThan(200);
  expect(unexplained(thrown)).toEqual([]);
});

it("every error code of a bundled plugin is explained on a page", () => {
  // Each plugin makes its errors in a way of its own, so whatever looks like a code counts.
  const packages = [...packageFolders.filter(isPlugin), "bus-servo"];
  const thrown = codesIn(packages, /"([A-Z]+(?:_[A-Z]+)+|UNAVAILABLE|UNIMPLEMENTED|INTERNAL)"/g);
  expect(thrown.length).toBeGreaterThan(15);
  expect(unexplained(thrown)).toEqual([]);
});

it("the type of the known codes lists those that the pages explain", () => {
  const typed = [...read("packages/core/src/base/error-codes.ts").matchAll(/\| "(\w+)"/g)];
  expect(typed.map(([, code]) => code)).toEqual([...explained]);
});
