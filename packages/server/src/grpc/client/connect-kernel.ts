import type { KernelClient, KernelClientOptions } from "./types.js";

/**
 * Opens a session with a kernel.
 *
 * ```ts
 * const kernel = await connectKernel({ address: "robot.local", token, ca });
 * console.log(await kernel.runScript("wave.ts"));
 * kernel.close();
 * ```
 */
export async function connectKernel(options: KernelClientOptions): Promise<KernelClient> {
  return (await import("./session-client.js")).SessionClient.open(options);
}
