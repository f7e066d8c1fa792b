import type { Bridge, BridgeOptions } from "./types.js";

/**
 * Supervises providers here and serves them over NATS, each to one runtime at a time. It resolves
 * once they are up and reachable, and from then on reconnects by itself. `stopOnExit` takes it.
 *
 * @example
 * ```ts
 * import { startBridge, stopOnExit } from "bowler-sdk";
 *
 * const nats = { url: "nats://hub:4222", subject: "lab.pumps" };
 * stopOnExit(await startBridge({ nats, command: ["./pumps"] }));
 * ```
 */
export async function startBridge(options: BridgeOptions): Promise<Bridge> {
  return (await import("./run-bridge.js")).runBridge(options);
}
