// packing.js is imported when it is first used, since it loads tar and semver.
import type { PackOptions } from "./packing.js";

/**
 * Packs the SDK with its dependencies, for a computer with no internet. Resolves to its version.
 *
 * @example
 * ```ts
 * import { packKernel } from "bowler-sdk/ops";
 *
 * const version = await packKernel({ output: "bowler-pi.tgz", os: "linux", cpu: "arm64" });
 * console.log(`Packed ${version} for a Raspberry Pi`);
 * ```
 */
export async function packKernel(options: PackOptions): Promise<string> {
  return (await import("./packing.js")).pack(options);
}

/** The newest version of the SDK in `range` that the registry in `.npmrc` has, if any. */
export async function newestKernel(
  range: string,
  { signal }: { readonly signal?: AbortSignal } = {},
): Promise<string | undefined> {
  return (await import("./packing.js")).newest(range, signal);
}
