// Writes the generated part of a release's folder, using a built checkout of that release. Vitest
// runs it, for the sake of the tests' registry and temporary folders. README.md has the command.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { startRegistry } from "../support/registry.js";
import { manifest, runIn } from "./sdk.js";
import { archive, blank, createDataProject, filesIn, restore } from "./stored-files.js";
import { formatSurface, listSurface } from "./surface.js";

if (!process.env.BOWLER_CHECKOUT) throw new Error("BOWLER_CHECKOUT must name a built release");

const folder = join(import.meta.dirname, manifest.version);
const data = join(folder, "data");
const stored = join(data, "by-release");

it("lists the release's surface", async () => {
  writeFileSync(join(folder, "surface.txt"), formatSurface(await listSurface()));
});

it("keeps what the release stores", async () => {
  const { project, placeholders } = await createDataProject(data);
  const registry = await startRegistry();
  onTestFinished(() => registry.remove());
  const published = await import(join(project, "published.js"));
  for (const files of published.PACKAGES) await registry.publish(tempFolder(files));

  const before = ownFiles(project);
  await runIn(project, ["write.js"], registry.env);
  const written = ownFiles(project).filter((name) => !before.includes(name));
  rmSync(stored, { recursive: true, force: true });
  archive(project, written, stored, placeholders);

  const kept = filesIn(stored).map((name) => `${name}\n${readFileSync(join(stored, name))}`);
  // An unused placeholder means that the release does not derive that name as we believe.
  for (const name of Object.keys(placeholders)) expect(kept.join()).toContain(`{{${name}}}`);
  expect(kept.filter((file) => file.includes(new URL(registry.url).host))).toEqual([]);
  const listIgnored = ["ls-files", "--others", "--ignored", "--exclude-standard", stored];
  expect(execFileSync("git", listIgnored, { encoding: "utf8" })).toBe("");
});

it("notes what the release reads from it", async () => {
  const { project, placeholders } = await createDataProject(data);
  restore(stored, project, placeholders);
  writeFileSync(join(data, "values.jsonl"), blank(await runIn(project, ["read.js"]), placeholders));
});

/** The project's files, without those of the SDK that is installed in it. */
function ownFiles(project: string) {
  return readdirSync(project)
    .filter((name) => name !== "node_modules")
    .flatMap((name) =>
      statSync(join(project, name)).isFile()
        ? [name]
        : filesIn(join(project, name)).map((inner) => `${name}/${inner}`),
    );
}
