import { mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { create, extract } from "tar";
import { npm } from "./programs.mjs";

/** unpkg serves the files of published packages, and the root package holds the manual. */
const MANUAL = "https://unpkg.com/bowler-sdk";

/** @typedef {{ file: string, size: number }} Tarball */

/**
 * Packs every package, as it is built, into `folder`.
 * @param {string} version
 * @param {string} folder
 * @returns {Promise<Map<string, Tarball>>} By the package's name.
 */
export async function packAll(version, folder) {
  const which = ["--workspaces", "--include-workspace-root"];
  const how = ["--ignore-scripts", "--dry-run=false", "--json", `--pack-destination=${folder}`];
  /** @type {{ name: string, filename: string, files: { path: string }[] }[]} */
  const packed = JSON.parse(await npm(["pack", ...which, ...how]));
  return new Map(
    packed.map(({ name, filename, files }) => {
      const file = join(folder, filename);
      const cwd = mkdtempSync(join(folder, "unpacked-"));
      extract({ file, cwd, sync: true });
      const readme = join(cwd, "package/README.md");
      writeFileSync(readme, withLinksTo(version, readFileSync(readme, "utf8")));
      const paths = files.map(({ path }) => `package/${path}`);
      create({ file, cwd, gzip: { level: 9 }, portable: true, sync: true }, paths);
      return [name, { file, size: statSync(file).size }];
    }),
  );
}

/**
 * Points a README's links at the manual of `version`. On npm a relative link would lead nowhere.
 * @param {string} version
 * @param {string} readme
 * @returns {string}
 */
function withLinksTo(version, readme) {
  return readme
    .replaceAll(/\]\((?![a-z]+:|#)/g, `](${MANUAL}/`)
    .replaceAll(`](${MANUAL}/`, `](${MANUAL}@${version}/`);
}
