import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { loadConfig } from "bowler-sdk";
import { expect, it, vi } from "vitest";
import { typeErrors } from "../support/compile.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { blocksIn, GIVEN, SNIPPET_SETTINGS } from "./pages.js";

async function node(...args: string[]) {
  return (await promisify(execFile)(process.execPath, args, { cwd: repoRoot })).stdout;
}

it("the TypeScript in the docs compiles, but for the lines that say they do not", async () => {
  const bowler = (...args: string[]) => node("dist/entries/bowler.js", ...args);
  const files = {
    "given.d.ts": GIVEN,
    "machine.d.ts": await bowler("types", "examples/workbench/bowler.yaml"),
    "parameters.d.ts": await bowler(
      "vloop",
      "types",
      "--map",
      "examples/workbench/converter.map.json",
    ),
  };
  for (const { place, code } of blocksIn("ts")) {
    const marked = code.replaceAll(/^.*\/\/ does not compile$/gm, "// @ts-expect-error\n$&");
    files[`${place.replaceAll(/\W/g, "_")}.mts`] = marked;
  }
  const folder = tempFolder({ ...files, "package.json": '{"type":"module"}' });
  const paths = Object.keys(files).map((name) => join(folder, name));
  expect(paths.length).toBeGreaterThan(20);
  const errors = typeErrors(paths, SNIPPET_SETTINGS);
  expect(errors.map((error) => error.slice(folder.length + 1))).toEqual([]);
});

it("the runtime files in the docs are valid", async () => {
  const blocks = blocksIn("yaml").filter(({ code }) => /^providers:/m.test(code));
  expect(blocks.length).toBeGreaterThan(3);
  vi.stubEnv("LAB_TOKEN", "example");
  for (const { place, code } of blocks) {
    const file = join(tempFolder({ "bowler.yaml": code }), "bowler.yaml");
    await expect(loadConfig(file), place).resolves.toMatchObject({ warnings: [] });
  }
});

it("the README's program runs as it stands", async () => {
  const [{ code }] = blocksIn("ts");
  expect(await node("--input-type=module", "--eval", code)).toMatch(
    /value: (60|60\.00\d*|59\.99\d*),[^]*quality: 'OK'/,
  );
});
