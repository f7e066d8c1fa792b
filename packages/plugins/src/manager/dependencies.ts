// A plugin's own dependencies, in the form that npm's lock files give them.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PluginError } from "../errors.js";
import { isRecord } from "../loading/shape.js";
import { isCommit, withoutCredentials } from "./source.js";

const NPM_LOCK = "package-lock.json";
const PLACE = /^(\/node_modules\/(@[^/\\]+\/)?[^/\\.][^/\\]*)+$/;

interface Dependency {
  readonly version?: string;
  readonly integrity?: string;
  /** Absent for a registry, which each host chooses for itself. */
  readonly resolved?: string;
}

/** By place, such as `node_modules/semver`. */
export type Dependencies = Readonly<Record<string, Dependency>>;

/** What makes npm write and obey its lock file, whatever the user has set. */
export const LOCKING = {
  save: true,
  packageLock: true,
  lockfileVersion: 3,
  omitLockfileRegistryResolved: true,
} as const;

export function isDependencies(value: unknown): value is Dependencies {
  return (
    isRecord(value) &&
    Object.entries(value).every(([place, entry]) => PLACE.test(`/${place}`) && isRecord(entry))
  );
}

/** The first place that does not hold the same in both. */
export function firstDifference(
  one: Dependencies = {},
  other: Dependencies = {},
): string | undefined {
  const places = [...Object.keys(one), ...Object.keys(other)];
  return places.find((place) => identityOf(one[place]) !== identityOf(other[place]));
}

/** Makes the next install in `project` take these, and not the newest. */
export function writeNpmLock(project: string, packages: Dependencies): Promise<void> {
  const { lockfileVersion } = LOCKING;
  return writeFile(join(project, NPM_LOCK), JSON.stringify({ lockfileVersion, packages }));
}

/** What npm chose for `plugin`, for every platform. Packages inside its tarball are fixed by that. */
export async function chosenFor(plugin: string, project: string): Promise<Dependencies> {
  const { packages } = JSON.parse(await readFile(join(project, NPM_LOCK), "utf8")) as {
    packages: Record<string, Dependency & { readonly inBundle?: boolean }>;
  };
  return Object.fromEntries(
    Object.entries(packages)
      .filter(
        ([place, { inBundle }]) => ![`node_modules/${plugin}`, ""].includes(place) && !inBundle,
      )
      .map(([place, { resolved, ...entry }]) => [
        place,
        { ...entry, resolved: resolved && withoutCredentials(resolved) },
      ]),
  );
}

/** npm quietly replaces an entry that does not fit, and adds one that is missing. */
export function checkLockFollowed(
  plugin: string,
  locked: Dependencies,
  chosen: Dependencies,
): void {
  const place = firstDifference(locked, chosen);
  if (place === undefined) return;
  const message = `the lock file's entry for ${plugin} does not fit what it needs at ${place}; delete that entry to lock it anew`;
  throw new PluginError("LOCK_OUTDATED", message, { details: { plugin } });
}

function identityOf(entry: Dependency | undefined): string | undefined {
  if (!entry) return undefined;
  const { version, integrity, resolved } = entry;
  return [version, isCommit(resolved) ? resolved : integrity].join(" ");
}
