import { serveStdio } from "@bowler-sdk/adpp";
import { version } from "../package-files.js";

/**
 * Turns this process into the simulated provider, on stdin and stdout, for any ADPP runtime. A
 * runtime of ours needs only `builtin: sim`. `config` is the path of its settings, or an object.
 */
export async function serveSimProvider({
  config,
}: { readonly config?: string | object } = {}): Promise<void> {
  const { startSimulation } = await import("./start-simulation.js");
  const simulation = await startSimulation(config, (text) => process.stderr.write(`${text}\n`));
  serveStdio({ name: "bowler-sim", version, ...simulation });
}
