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
}

/** What a plugin provides. It follows `bowler-plugin-` in the plugin's name. */
export type PluginKind = keyof PluginOfKind;

export const PLUGIN_KINDS: readonly PluginKind[] = ["device", "resource", "toolchain", "simulator"];
