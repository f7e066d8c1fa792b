import { refuseMisspeltOption } from "../model/misspelt-keys.js";
import type { ConformanceOptions, ConformanceReport, ProviderCommand } from "./types.js";

const OPTIONS = Object.keys({
  level: 0,
  actuate: 0,
  devices: 0,
  waive: 0,
  timeoutMs: 0,
  signal: 0,
} satisfies Record<keyof ConformanceOptions, 0>);

/**
 * Checks any executable against the rules of ADPP. It starts it several times, one run at a time,
 * and calls only `READ` functions unless `actuate` is set.
 *
 * @example
 * ```ts
 * import { checkProvider } from "bowler-sdk/adpp";
 *
 * const { results } = await checkProvider({ command: "node", args: ["provider.js"] });
 * console.log(results.filter(({ outcome }) => outcome === "fail"));
 * ```
 */
export async function checkProvider(
  provider: ProviderCommand,
  options: ConformanceOptions = {},
): Promise<ConformanceReport> {
  refuseMisspeltOption("checkProvider", options, OPTIONS);
  // Every provider imports this package, so the checks are loaded only when they are used.
  const { ConformanceRun } = await import("./conformance-run.js");
  const { spawnPeer } = await import("./peer.js");
  return new ConformanceRun(() => spawnPeer(provider), options).run();
}
