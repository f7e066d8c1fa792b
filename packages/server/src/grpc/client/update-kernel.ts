import { setTimeout as pause } from "node:timers/promises";
import { BowlerError, isBowlerError } from "@bowler-sdk/core";
import { refuseMisspeltOption } from "../../misspelt-options.js";
import type { KernelStatus } from "../messages.js";
import { connectKernel } from "./connect-kernel.js";
import type { KernelClient, KernelClientOptions, TransferOptions } from "./types.js";

const OPTIONS = Object.keys({
  range: 0,
  signal: 0,
  onProgress: 0,
} satisfies Record<keyof Omit<UpdateOptions, keyof KernelClientOptions>, 0>);

/** Time for a new kernel to hang until it is given up, and for the old one to start. */
const RETURN_TIMEOUT_MS = 10 * 60_000;
const RETRY_MS = 200;

/** What {@link updateKernel} takes. */
export interface UpdateOptions extends KernelClientOptions, TransferOptions {
  /** The versions to accept. By default, those compatible with the one that runs. */
  readonly range?: string;
}

/**
 * Sends a kernel a tarball from `packKernel`, and resolves to the new version once that runs. If
 * the new one does not start, it rejects with `UPDATE_ROLLED_BACK` once the old one runs again.
 *
 * @example
 * ```ts
 * import { updateKernel } from "bowler-sdk/server";
 *
 * const options = { address: "robot.local", token: process.env.TOKEN };
 * console.log(`now running ${await updateKernel("bowler-sdk.tgz", options)}`);
 * ```
 */
export async function updateKernel(tarball: string, options: UpdateOptions): Promise<string> {
  refuseMisspeltOption("updateKernel", options, OPTIONS);
  const { range, signal } = options;
  const before = await withKernel(options, async (kernel) => {
    const status = await kernel.call("Launcher.GetStatus");
    const path = await kernel.transfer(tarball, options);
    await kernel.call("Launcher.UpdateKernel", { path, range }, { signal });
    return status;
  });
  const after = await nextKernel(options, before.instance);
  if (!after.rolledBack) return after.version;
  throw new BowlerError(
    "UPDATE_ROLLED_BACK",
    `${after.rolledBack}, so ${after.version} runs again`,
  );
}

async function nextKernel(options: UpdateOptions, oldInstance: string): Promise<KernelStatus> {
  const deadline = performance.now() + RETURN_TIMEOUT_MS;
  while (performance.now() < deadline) {
    if (options.signal?.aborted)
      throw new BowlerError("CANCELLED", "the wait for the new kernel was cancelled");
    const status = await withKernel(options, (kernel) => kernel.call("Launcher.GetStatus")).catch(
      (error: unknown) => {
        if (!isBowlerError(error) || error.code === "UNAUTHENTICATED") throw error;
      },
    );
    if (status && status.instance !== oldInstance) return status;
    await pause(RETRY_MS);
  }
  throw new BowlerError(
    "KERNEL_UNREACHABLE",
    `the kernel at ${options.address} took the update, but has not come back`,
  );
}

async function withKernel<T>(
  options: KernelClientOptions,
  use: (kernel: KernelClient) => Promise<T>,
): Promise<T> {
  const kernel = await connectKernel(options);
  try {
    return await use(kernel);
  } finally {
    kernel.close();
  }
}
