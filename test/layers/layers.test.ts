import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, it } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";

/** Runs the layer check on a core made of `imports`, each of which imports only a type. */
function check(imports: [from: string, to: string][]) {
  const files = { "tsconfig.json": '{ "compilerOptions": { "module": "NodeNext" } }' };
  const path = (name: string) => `packages/core/src/${name}.ts`;
  for (const name of imports.flat()) files[path(name)] = "export type T = 1;\n";
  for (const [index, [from, to]] of imports.entries()) {
    const up = "../".repeat(from.split("/").length - 1) || "./";
    files[path(from)] += `import type { T as T${index} } from "${up}${to}.js";\n`;
  }
  const script = join(repoRoot, "scripts/check-layers.mjs");
  const { status, stdout } = spawnSync(process.execPath, [script, "packages"], {
    cwd: tempFolder(files),
    encoding: "utf8",
  });
  const errors = stripVTControlCharacters(stdout).matchAll(/^ *error ([\w-]+):/gm);
  return { status, errors: [...errors].map(([, rule]) => rule) };
}

it("passes what the table permits, also by way of another folder", () => {
  const permitted = [
    ["app/a", "providers/b"],
    ["providers/b", "base/c"],
    ["services/d", "robot/e"],
  ];
  expect(check(permitted)).toEqual({ status: 0, errors: [] });
});

it("fails an import of a type from a forbidden folder, and a folder that the table lacks", () => {
  const { status, errors } = check([
    ["providers/a", "runtime/b"],
    ["runtime/c", "robot/d"],
    ["index", "extras/e"],
  ]);
  expect([status, errors.sort()]).toEqual([
    1,
    ["core-known-folders", "core-providers", "core-runtime"],
  ]);
});

it("fails a cycle between folders in which no two files form one", () => {
  const cycle = [
    ["runtime/a/one", "runtime/b/deep/two"],
    ["runtime/b/three", "runtime/a/deep/four"],
  ];
  expect(check(cycle)).toEqual({ status: 1, errors: ["no-folder-cycles"] });
});
