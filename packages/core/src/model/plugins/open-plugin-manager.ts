import { join } from "node:path";
import { findPlugin, PluginManager } from "@bowler-sdk/plugins";
import type { FoundPlugin, PluginReference } from "@bowler-sdk/plugins";
import { bowlerHome } from "../../base/home.js";
import { BUNDLED_GROUP, BUNDLED_PLUGINS, bundledPlugin } from "./bundled-plugins.js";

/**
 * The manager of the plugins that machines on this host run: the bundled ones, and the cache under
 * `BOWLER_HOME`. Relative paths and the project's `.npmrc` are looked for in `cwd`.
 *
 * @example
 * ```ts
 * import { openPluginManager } from "bowler-sdk";
 *
 * const plugins = await openPluginManager().list();
 * console.log(plugins.map(({ name, version }) => `${name}@${version}`));
 * ```
 */
export function openPluginManager({ cwd }: { readonly cwd?: string } = {}): PluginManager {
  const bundled = BUNDLED_PLUGINS.flatMap(
    (name) => bundledPlugin({ group: BUNDLED_GROUP, name }) ?? [],
  );
  return new PluginManager({ cacheDir: join(bowlerHome(), "plugins"), bundled, cwd });
}

/** Finds a plugin in its folder, in the cache or in the SDK, and fetches nothing. */
export function findPluginOnHost(reference: PluginReference): Promise<FoundPlugin> {
  if ("folder" in reference) return findPlugin(reference, []);
  return openPluginManager().acquire(reference, { offline: true });
}
