import satisfies from "semver/functions/satisfies.js";
import { PluginError } from "../errors.js";
import { formatTriple, packageNameOf, type PluginReference, type Triple } from "../triple.js";
import { readPlugin, type FoundPlugin } from "./manifest.js";

/** Gives the folder of the plugin with a triple's group and name, if it has one. */
export type PluginSource = (triple: Triple) => string | undefined | Promise<string | undefined>;

/** Finds a plugin in its folder, or in the first source whose version is in the range. */
export async function findPlugin(
  reference: PluginReference,
  sources: readonly PluginSource[],
): Promise<FoundPlugin> {
  if ("folder" in reference) return readPlugin(reference.folder);
  const others: string[] = [];
  for (const source of sources) {
    const folder = await source(reference);
    if (folder === undefined) continue;
    const found = await readPlugin(folder);
    if (isInRange(found.version, reference.version)) return found;
    others.push(found.version);
  }
  const details = { plugin: formatTriple(reference) };
  if (others.length === 0) {
    const message = `the plugin ${details.plugin} is neither bundled nor installed`;
    throw new PluginError("PLUGIN_NOT_FOUND", message, { details });
  }
  throw new PluginError(
    "PLUGIN_VERSION_MISMATCH",
    `${packageNameOf(reference)} is here as ${others.join(" and ")}, ` +
      `outside the range ${reference.version}`,
    { details },
  );
}

/** No version means any, which to semver would leave out a prerelease. */
export function isInRange(version: string, range: string): boolean {
  return range === "*" || satisfies(version, range);
}
