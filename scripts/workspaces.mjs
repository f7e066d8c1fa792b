import { existsSync, readdirSync, readFileSync } from "node:fs";

/**
 * @typedef {object} Package
 * @property {string} dir
 * @property {string} name
 * @property {Record<string, string>} dependencies Runtime ones, optional or not.
 */

/**
 * @param {string} dir
 * @returns {Package}
 */
export function readPackage(dir) {
  const manifest = JSON.parse(readFileSync(`${dir}/package.json`, "utf8"));
  const dependencies = { ...manifest.dependencies, ...manifest.optionalDependencies };
  return { dir, name: manifest.name, dependencies };
}

/** @returns {Package[]} */
export function workspaces() {
  return readdirSync("packages")
    .map((folder) => `packages/${folder}`)
    .filter((dir) => existsSync(`${dir}/package.json`))
    .map(readPackage);
}
