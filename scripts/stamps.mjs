// Skips work whose inputs have not changed.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const NOT_INPUTS = /^(node_modules|dist|testing)$|\.test\.ts$/;

/**
 * Lists the files at or under a path, without tests and build output.
 * @param {string} path
 * @returns {string[]}
 */
export function sourceFiles(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => !NOT_INPUTS.test(name))
    .sort()
    .flatMap((name) => sourceFiles(`${path}/${name}`));
}

/**
 * @param {string[]} paths
 * @returns {string}
 */
export function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(sourceFiles)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/**
 * A fingerprint of what the lock file installs. A new version of our own packages leaves it alone.
 * @returns {string}
 */
export function lockedPackages() {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const installed = Object.entries(packages).filter(([path]) => path.includes("node_modules/"));
  return createHash("sha256").update(JSON.stringify(installed)).digest("hex");
}

/**
 * Runs `work` unless the stamp file shows that it last finished with the same inputs.
 * @param {string} stamp
 * @param {string} inputs
 * @param {() => Promise<void> | void} work
 * @returns {Promise<void>}
 */
export async function unlessFresh(stamp, inputs, work) {
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === inputs) return;
  await work();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, inputs);
}
