// Where a version is written: the manifests, the lock file, and Git.
import { readFileSync, writeFileSync } from "node:fs";
import { readPackage, workspaces } from "../workspaces.mjs";

const LOCK_FILE = "package-lock.json";
const KINDS = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];

/**
 * @param {string} version
 * @returns {string}
 */
export function commitSubject(version) {
  return `Release ${version}`;
}

/**
 * @param {string} version
 * @returns {string}
 */
export function gitTag(version) {
  return `v${version}`;
}

/**
 * Gives every package `version`, and pins its siblings to it. The lock file is edited here and not
 * by npm, so that nothing else in it can change.
 * @param {string} version
 * @returns {{ files: string[], undo: () => void }}
 */
export function setVersion(version) {
  const packages = [readPackage("."), ...workspaces()];
  const files = [LOCK_FILE, ...packages.map(({ dir }) => `${dir}/package.json`)];
  const before = new Map(files.map((file) => [file, readFileSync(file, "utf8")]));

  for (const [file, text] of before) {
    const json = JSON.parse(text);
    const locked =
      file === LOCK_FILE ? packages.map(({ dir }) => json.packages[dir === "." ? "" : dir]) : [];
    for (const manifest of [json, ...locked]) {
      manifest.version = version;
      for (const ranges of KINDS.flatMap((kind) => manifest[kind] ?? [])) {
        for (const { name } of packages) if (name in ranges) ranges[name] = version;
      }
    }
    writeFileSync(file, `${JSON.stringify(json, null, 2)}\n`);
  }
  return { files, undo: () => before.forEach((text, file) => writeFileSync(file, text)) };
}
