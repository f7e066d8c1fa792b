// What differs between the config that runs and a new one.
import { isDeepStrictEqual } from "node:util";
import { isMapping } from "../../base/files/document.js";
import type { ProviderConfig, RuntimeConfig } from "../../model/config/types.js";
import type { FileDigests } from "./file-digests.js";

/** The keys that a running machine can take. A change of any other needs a restart. */
const RELOADABLE = [
  "providers",
  "alarms",
  "notify",
  "derived",
  "regulators",
  "scripts",
  "automation.behavior_tree",
  "automation.parameters",
  "automation.tick_rate_hz",
  "automation.on_terminal",
  "automation.max_consecutive_call_failures",
];

export interface ProviderChanges {
  readonly added: readonly ProviderConfig[];
  readonly removed: readonly ProviderConfig[];
  readonly changed: readonly { readonly from: ProviderConfig; readonly to: ProviderConfig }[];
}

/** The keys that differ, two levels deep, apart from `providers`. */
export function changedKeys(
  from: RuntimeConfig,
  to: RuntimeConfig,
): { reloadable: string[]; fixed: string[] } {
  const keys = differences(from, to).flatMap((section) => {
    const [a, b] = [from, to].map((config): unknown => Reflect.get(config, section));
    return isMapping(a) && isMapping(b)
      ? differences(a, b).map((key) => `${section}.${key}`)
      : section;
  });
  return {
    reloadable: keys.filter((key) => key !== "providers" && RELOADABLE.includes(key)),
    fixed: keys.filter((key) => !RELOADABLE.includes(key)),
  };
}

export function providerChanges(
  from: { readonly providers: readonly ProviderConfig[]; readonly digests: FileDigests },
  to: typeof from,
): ProviderChanges {
  const earlier = new Map(from.providers.map((entry) => [entry.id, entry]));
  // An entry that has only moved to another line is the same.
  const essence = (entry: ProviderConfig, { digests }: typeof from): unknown => [
    { ...entry, places: undefined },
    digests.get(entry.id),
  ];
  return {
    added: to.providers.filter(({ id }) => !earlier.has(id)),
    removed: from.providers.filter(({ id }) => !to.providers.some((entry) => entry.id === id)),
    changed: to.providers.flatMap((entry) => {
      const before = earlier.get(entry.id);
      const isSame = !before || isDeepStrictEqual(essence(before, from), essence(entry, to));
      return isSame ? [] : { from: before, to: entry };
    }),
  };
}

function differences(a: object, b: object): string[] {
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].filter((key) => !isDeepStrictEqual(Reflect.get(a, key), Reflect.get(b, key)));
}
