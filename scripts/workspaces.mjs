import { existsSync, readdirSync, readFileSync } from "node:fs";

/**
 * @typedef {object} Package
 * @property {string} dir
 * @property {string} name
 * @property {Record<string, string>} dependencies Runtime ones, optional or not.
 * @property {string[]} modules The names of the files in `src/` that its `exports` lead to.
 */

/**
 * @param {string} dir
 * @returns {Package}
 */
export function readPackage(dir) {
  const manifest = JSON.parse(readFileSync(`${dir}/package.json`, "utf8"));
  const dependencies = { ...manifest.dependencies, ...manifest.optionalDependencies };
  const modules = Object.keys(manifest.exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => (subpath === "." ? "index" : subpath.slice("./".length)));
  return { dir, name: manifest.name, dependencies, modules };
}

/** @returns {Package[]} */
export function workspaces() {
  return readdirSync("packages")
    .map((folder) => `packages/${folder}`)
    .filter((dir) => existsSync(`${dir}/package.json`))
    .map(readPackage);
}
