import { readdirSync, readFileSync } from "node:fs";

/**
 * The notices that must travel with the libraries in a bundle.
 * @param {string[]} inputs Paths of bundled files or packages.
 * @returns {string}
 */
export function licencesOf(inputs) {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} is in a bundle, but has no licence file`);
      const name = folder.replace(/^.*node_modules\//, "");
      return `${name}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
    })
    .join("\n\n");
}
