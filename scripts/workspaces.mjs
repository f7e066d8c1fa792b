import { existsSync, readdirSync, readFileSync } from "node:fs";

/**
 * @typedef {object} Package
 * @property {string} dir
 * @property {string} name
 * @property {string} version
 * @property {Record<string, string>} dependencies Runtime ones: plain, optional and peers.
 * @property {string[]} modules The names of the files in `src/` that its `exports` lead to.
 */

/**
 * @param {string} dir
 * @returns {Package}
 */
export function readPackage(dir) {
  const manifest = JSON.parse(readFileSync(`${dir}/package.json`, "utf8"));
  const dependencies = {
    ...manifest.dependencies,
    ...manifest.optionalDependencies,
    ...manifest.peerDependencies,
  };
  const modules = Object.keys(manifest.exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => (subpath === "." ? "index" : subpath.slice("./".length)));
  return { dir, name: manifest.name, version: manifest.version, dependencies, modules };
}

/** @returns {Package[]} */
export function workspaces() {
  return readdirSync("packages")
    .map((folder) => `packages/${folder}`)
    .filter((dir) => existsSync(`${dir}/package.json`))
    .map(readPackage);
}

/**
 * @param {Package[]} packages
 * @returns {Package[]} The same, each after those that it depends on.
 */
export function inDependencyOrder(packages) {
  if (packages.length === 0) return [];
  const ready = packages.filter(
    ({ dependencies }) => !packages.some(({ name }) => name in dependencies),
  );
  if (ready.length === 0)
    throw new Error(`There is a cycle among ${packages.map(({ name }) => name).join(", ")}`);
  return [...ready, ...inDependencyOrder(packages.filter((one) => !ready.includes(one)))];
}
