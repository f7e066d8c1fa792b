import type { KernelClient, KernelClientOptions } from "./types.js";

/**
 * Opens a session with a kernel, which is a machine served over gRPC, as by `bowler serve`.
 *
 * @example
 * ```ts
 * import { connectKernel } from "bowler-sdk/server";
 *
 * const kernel = await connectKernel({ address: "robot.local", token: process.env.TOKEN });
 * console.log(await kernel.runScript("wave.ts"));
 * kernel.close();
 * ```
 */
export async function connectKernel(options: KernelClientOptions): Promise<KernelClient> {
  return (await import("./session-client.js")).SessionClient.open(options);
}
