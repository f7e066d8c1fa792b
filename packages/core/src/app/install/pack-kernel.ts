// tar and semver load on use.

/** What {@link packKernel} takes. */
export interface PackOptions {
  /** The tarball to write. */
  readonly output: string;
  /** The SDK: a built folder, a tarball from `npm pack`, or a version in the registry. By default, this one. */
  readonly source?: string | { readonly version: string };
  /** The computer that it is for, as Node names them, such as `linux` and `arm64`. By default, this one. */
  readonly os?: string;
  readonly cpu?: string;
  readonly signal?: AbortSignal;
  /** Hears each step. */
  readonly onProgress?: (description: string) => void;
}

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
