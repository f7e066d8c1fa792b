import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compileErrors, createProject, programsIn, runIn } from "./sdk.js";
import { createDataProject, fill, restore } from "./stored-files.js";
import { listSurface, lostFrom } from "./surface.js";

const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d+\.\d+\.\d+$/.test(name));

let surface: ReturnType<typeof listSurface> | undefined;

describe.each(RELEASES)("release %s", (version) => {
  const folder = join(import.meta.dirname, version);
  const programs = join(folder, "programs");
  const data = join(folder, "data");

  it("has lost no export, member, command, flag, route or key", async () => {
    const released = readFileSync(join(folder, "surface.txt"), "utf8");
    expect(lostFrom(released, await (surface ??= listSurface()))).toEqual([]);
  });

  it("has programs that still compile", () => {
    const files = [programs, data].flatMap((own) => programsIn(own).map((name) => join(own, name)));
    expect(compileErrors(files)).toEqual([]);
  });

  it.each(programsIn(programs).filter((name) => name.endsWith(".main.ts")))(
    "has the program %s, which still passes",
    async (name) => {
      // The last line shows that it did not merely run out of things to wait for.
      const output = await runIn(createProject(programs), [name.replace(/\.ts$/, ".js")]);
      expect(output).toBe("passed\n");
    },
  );

  it("stored data that still opens whole", async () => {
    const { project, placeholders } = await createDataProject(data);
    restore(join(data, "by-release"), project, placeholders);
    const released = fill(readFileSync(join(data, "values.jsonl"), "utf8"), placeholders);
    // A later release may give further keys, but no other value, and no list of another length.
    expect(parseValues(await runIn(project, ["read.js"]))).toMatchObject(parseValues(released));
  });
});

function parseValues(lines: string) {
  const entries = lines.trimEnd().split("\n");
  return Object.fromEntries(entries.map((line) => JSON.parse(line)));
}
