import { serveStdio } from "@bowler-sdk/adpp";
import { checkOptionKeys, misplacedKeyError } from "../../base/option-keys.js";
import { version } from "../../base/package-files.js";

/**
 * Turns this process into the simulated provider, speaking ADPP on stdin and stdout. Use it to give
 * another ADPP runtime simulated devices; in a config of ours, `builtin: sim` does the same.
 *
 * `config` is the path of a settings file, or the settings as an object. Without it, there is one
 * device of each type.
 *
 * @example
 * ```ts
 * import { serveSimProvider } from "bowler-sdk";
 *
 * await serveSimProvider({ config: { devices: [{ id: "oven", type: "tempctl", initial_temp: 40 }] } });
 * ```
 */
export async function serveSimProvider(
  options: { readonly config?: string | object } = {},
): Promise<void> {
  checkOptionKeys("serveSimProvider", options, { config: true });
  const { config } = options;
  const setting = ["devices", "simulation"].find((key) => Object.hasOwn(options, key));
  if (setting && config === undefined) throw misplacedKeyError("serveSimProvider", setting);
  const { startSimulation } = await import("./start-simulation.js");
  const warn = (text: string): void => void process.stderr.write(`${text}\n`);
  const simulation = await startSimulation(config, warn);
  const checkConfig = (path: string): Promise<unknown> => startSimulation(path, warn);
  serveStdio({ name: "bowler-sim", version, ...simulation, checkConfig });
}
