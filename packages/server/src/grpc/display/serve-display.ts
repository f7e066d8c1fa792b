import type { DisplayOptions, DisplayServer } from "./types.js";

/**
 * Receives the live data that a kernel pushes over gRPC, and shows it in a read-only console.
 *
 * @example
 * ```ts
 * import { serveDisplay } from "bowler-sdk/server";
 *
 * const { address, url } = await serveDisplay();
 * console.log(`have the kernel push to ${address}, and open ${url}`);
 * ```
 */
export async function serveDisplay(options: DisplayOptions = {}): Promise<DisplayServer> {
  return (await import("./listen.js")).listen(options);
}
