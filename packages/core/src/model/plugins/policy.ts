import type { ProviderConfig, RuntimeConfig } from "../config/types.js";

/** How far a machine may go to get its plugins. */
export interface PluginPolicy {
  readonly frozen?: boolean;
  readonly offline?: boolean;
}

/** What a provider must know to choose its plugins. */
export interface PluginBrief extends PluginPolicy {
  /** The robots with which it must agree on versions. */
  readonly otherRobots: readonly Extract<ProviderConfig, { kind: "robot" }>[];
}

export function pluginBrief(
  { id }: ProviderConfig,
  { providers }: RuntimeConfig,
  policy: PluginPolicy,
): PluginBrief {
  const robots = providers.filter((other) => other.kind === "robot");
  // One that is added later meets the running robots through their hold on the cache.
  const startsWithThem = robots.some((robot) => robot.id === id);
  return { ...policy, otherRobots: robots.filter((robot) => startsWithThem && robot.id !== id) };
}
