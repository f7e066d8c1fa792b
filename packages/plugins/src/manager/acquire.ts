// Chooses the build of a plugin that a machine runs: installed, bundled or yet to be fetched.
import intersects from "semver/ranges/intersects.js";
import { messageOf, PluginError } from "../errors.js";
import { isInRange, servesRange } from "../loading/find-plugin.js";
import { formatTriple, packageNameOf, type Triple } from "../triple.js";
import type { PluginCache } from "./cache.js";
import type { Wanted } from "./download.js";
import { readLockFile, updateLockFile } from "./lock-file.js";
import { isSameBuild, type Pinned } from "./records.js";
import type { AcquireOptions, ListedPlugin, PluginDemand } from "./types.js";

/** Without this, semver finds nothing in common between a prerelease and a range that holds it. */
const WITH_PRERELEASES = { includePrerelease: true };

export interface Supply {
  readonly cache: PluginCache;
  readonly bundled: ListedPlugin | undefined;
  /**
   * Whether the name is in a bundled group. Such a plugin is fetched only by an explicit install.
   */
  readonly isReserved: boolean;
  install(wanted: Wanted): Promise<unknown>;
}

export async function acquire(
  triple: Triple,
  supply: Supply,
  options: AcquireOptions,
): Promise<ListedPlugin> {
  const { lockFile, frozen = false, offline = false, onNotice } = options;
  const name = packageNameOf(triple);
  const demands = agreeingDemands(triple, options.demands ?? []);
  const ranges = [...new Set(demands.map((demand) => demand.triple.version))];
  const fits = ({ version }: { version: string }): boolean =>
    ranges.every((range) => isInRange(version, range));
  const asked = demands.map(describe).join(" and ");
  const fail = (code: string, message: string): PluginError =>
    new PluginError(code, message, { details: { plugin: formatTriple(triple) } });

  const locked = lockFile === undefined ? undefined : (await readLockFile(lockFile)).get(name);
  const required = frozen || offline ? locked : undefined;
  const shipped = supply.bundled;
  const bundled =
    shipped && ranges.every((range) => servesRange(shipped, range)) ? shipped : undefined;
  if (frozen && !locked && bundled) return bundled;
  if (required ? !fits(required) : frozen) {
    const state = locked ? `has ${name} ${locked.version}` : `has no entry for ${name}`;
    const advice = "run once without --frozen and --offline to update it";
    throw fail("LOCK_OUTDATED", `${lockFile ?? "the lock"} ${state}, but ${asked}; ${advice}`);
  }

  const suits = (pinned: Pinned): boolean =>
    required ? isSameBuild(pinned, required) : fits(pinned);
  let held = await supply.cache.hold(name, asked, suits);
  if (!held && (required || !bundled)) {
    if (offline || (supply.isReserved && !required)) throw await notAvailableError();
    const again = locked && fits(locked) ? locked : undefined;
    onNotice?.(`Fetching the plugin ${again ? `${name}@${again.version}` : formatTriple(triple)}`);
    await supply.install(wantedOf(name, ranges, again));
    held = await supply.cache.hold(name, asked, suits);
  }
  const chosen = held?.plugin ?? (required ? undefined : bundled);
  if (!chosen) throw await notAvailableError();

  const pinned = held?.pinned;
  const isRecorded = locked && pinned ? isSameBuild(locked, pinned) : locked === pinned;
  if (lockFile !== undefined && !isRecorded) {
    const former = locked?.version === chosen.version ? "build" : locked?.version;
    const before = former ? `, in place of the ${former} that was locked` : "";
    const change = `now using ${pinned ? "" : "the bundled "}${formatTriple(chosen)}${before}`;
    // A service may not write beside its config, and must start all the same.
    const outcome = await supply.cache
      .exclusively(() => updateLockFile(lockFile, name, pinned))
      .then(() => lockFile, messageOf);
    onNotice?.(`${outcome}: ${change}`);
  }
  return chosen;

  async function notAvailableError(): Promise<PluginError> {
    const wanted = required ? `${name}@${required.version}` : formatTriple(triple);
    const advice = `to fetch it, run: bowler plugin install "${wanted}"`;
    const here = [(await supply.cache.get(name))?.plugin, supply.bundled].flatMap(
      (one) => one ?? [],
    );
    if (here.length === 0) {
      const message = `the plugin ${wanted} is neither bundled nor installed; ${advice}`;
      return fail("PLUGIN_NOT_FOUND", message);
    }
    const problem = required
      ? `not the build of ${required.version} that ${String(lockFile)} records`
      : `outside the range ${ranges.join(" and ")}`;
    const versions = here.map(({ version }) => version).join(" and ");
    return fail("PLUGIN_VERSION_MISMATCH", `${name} is here as ${versions}, ${problem}; ${advice}`);
  }
}

function wantedOf(name: string, ranges: readonly string[], locked: Pinned | undefined): Wanted {
  if (!locked) return { name, ranges };
  const { version, integrity, source, dependencies = {} } = locked;
  return source === undefined
    ? { name, ranges: [version], integrity, dependencies }
    : { name, source, integrity, dependencies };
}

/** The demands for the same package as `triple`, which must have a version in common. */
function agreeingDemands(triple: Triple, all: readonly PluginDemand[]): PluginDemand[] {
  const plugin = packageNameOf(triple);
  const demands = all.filter((demand) => packageNameOf(demand.triple) === plugin);
  if (!demands.some((demand) => demand.triple.version === triple.version)) {
    demands.push({ triple, by: "the caller" });
  }
  const bounded = demands.filter((demand) => demand.triple.version !== "*");
  for (const one of bounded) {
    const other = bounded.find(
      ({ triple: { version } }) => !intersects(version, one.triple.version, WITH_PRERELEASES),
    );
    if (!other || other === one) continue;
    const message = `${describe(one)} and ${describe(other)}, but only one version of ${plugin} can be installed`;
    throw new PluginError("PLUGIN_RANGE_CONFLICT", message, { details: { plugin } });
  }
  return demands;
}

function describe({ by, triple }: PluginDemand): string {
  return `${by} asks for ${triple.version === "*" ? "any version" : triple.version}`;
}
