import { serveStdio } from "@bowler-sdk/adpp";
import { version } from "../../base/package-files.js";

/**
 * Turns this process into the simulated provider, on stdin and stdout, for any ADPP runtime. A
 * runtime of ours needs only `builtin: sim`. `config` is the path of its settings, or an object.
 */
export async function serveSimProvider({
  config,
}: { readonly config?: string | object } = {}): Promise<void> {
  const { startSimulation } = await import("./start-simulation.js");
  const warn = (text: string): void => void process.stderr.write(`${text}\n`);
  const simulation = await startSimulation(config, warn);
  const checkConfig = (path: string): Promise<unknown> => startSimulation(path, warn);
  serveStdio({ name: "bowler-sim", version, ...simulation, checkConfig });
}
