// tar and semver load on use.
import type { PackOptions } from "./packing.js";

/** Packs the SDK with its dependencies, for a computer with no internet. Resolves to its version. */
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
