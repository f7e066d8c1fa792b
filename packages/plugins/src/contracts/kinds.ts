import type { DevicePlugin } from "./device.js";
import type { ProviderPlugin } from "./provider.js";
import type { ResourcePlugin } from "./resource-plugin.js";
import type { SimulatorPlugin } from "./simulator.js";
import type { ToolchainPlugin } from "./toolchain.js";

/** The generation of these contracts, which a plugin states as `bowler.api` in its package.json. */
export const PLUGIN_API = 1;

/** The default export of each kind of plugin. */
export interface PluginOfKind {
  readonly device: DevicePlugin;
  readonly resource: ResourcePlugin;
  readonly toolchain: ToolchainPlugin;
  readonly simulator: SimulatorPlugin;
  readonly provider: ProviderPlugin;
  /** A kind that is known only at run time gives any one of them. */
  readonly [kind: string & {}]:
    DevicePlugin | ResourcePlugin | ToolchainPlugin | SimulatorPlugin | ProviderPlugin;
}

/** The kinds of plugin that this release can load. A later release may add to them. */
export type KnownPluginKind = "device" | "resource" | "toolchain" | "simulator" | "provider";

/**
 * What a plugin provides. It follows `bowler-plugin-` in the plugin's name. Any string is allowed,
 * so that code which handles kinds goes on compiling when one is added. For that reason only the
 * first four are spelt out: a `Record<PluginKind, …>` must have a key for each that is.
 */
export type PluginKind = Exclude<KnownPluginKind, "provider"> | (string & {});

export const PLUGIN_KINDS: readonly KnownPluginKind[] = [
  "device",
  "resource",
  "toolchain",
  "simulator",
  "provider",
];

export function isKnownKind(kind: unknown): kind is KnownPluginKind {
  return PLUGIN_KINDS.includes(kind as KnownPluginKind);
}
