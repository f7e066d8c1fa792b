// grpc-js loads on use, so that a program that serves no kernel does not pay for it.
import type { Runtime } from "@bowler-sdk/core";
import type { KernelAccess, KernelOptions, KernelServer } from "./types.js";

/**
 * Serves a runtime over gRPC, until it stops or `close` is called.
 *
 * @example
 * ```ts
 * import { serveKernel } from "bowler-sdk/server";
 *
 * const { address } = await serveKernel(runtime, { port: 0 });
 * ```
 */
export async function serveKernel(
  runtime: Runtime,
  options: KernelOptions = {},
): Promise<KernelServer> {
  return (await import("./listen.js")).listen(runtime, options);
}

/**
 * Throws what {@link serveKernel} would for these settings, except for a port that is taken. Use it
 * to refuse them before a machine has been started.
 *
 * @example
 * ```ts
 * import { checkKernelAccess } from "bowler-sdk/server";
 *
 * const tls = { certFile: "cert.pem", keyFile: "key.pem" };
 * await checkKernelAccess({ bind: "0.0.0.0", token: process.env.TOKEN, tls });
 * ```
 */
export async function checkKernelAccess(access: KernelAccess): Promise<void> {
  await (await import("./access.js")).checkAccess(access);
}
