import type { DevicePlugin } from "./device.js";
import type { ResourcePlugin } from "./resource.js";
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
  /** A kind that is known only at run time gives any one of them. */
  readonly [kind: string & {}]: DevicePlugin | ResourcePlugin | ToolchainPlugin | SimulatorPlugin;
}

/** The kinds of plugin that this release can load. A later release may add to them. */
export type KnownPluginKind = "device" | "resource" | "toolchain" | "simulator";

/**
 * What a plugin provides. It follows `bowler-plugin-` in the plugin's name. Any string is allowed,
 * so that code which handles kinds goes on compiling when one is added.
 */
export type PluginKind = KnownPluginKind | (string & {});

export const PLUGIN_KINDS: readonly KnownPluginKind[] = [
  "device",
  "resource",
  "toolchain",
  "simulator",
];

export function isKnownKind(kind: unknown): kind is KnownPluginKind {
  return PLUGIN_KINDS.includes(kind as KnownPluginKind);
}
