import { serveStdio } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import { version } from "../../base/package-files.js";
import { checkOptions } from "../../robot/check-options.js";

/**
 * Turns this process into the simulated provider, on stdin and stdout, for any ADPP runtime. A
 * runtime of ours needs only `builtin: sim`. `config` is the path of its settings, or an object.
 */
export async function serveSimProvider(
  options: { readonly config?: string | object } = {},
): Promise<void> {
  checkOptions("serveSimProvider", options, ["config"]);
  const { config } = options;
  const setting = ["devices", "simulation"].find((key) => Object.hasOwn(options, key));
  if (setting && config === undefined) {
    const message = `serveSimProvider has no option "${setting}"; put it in the config: { config: { ${setting} } }`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const { startSimulation } = await import("./start-simulation.js");
  const warn = (text: string): void => void process.stderr.write(`${text}\n`);
  const simulation = await startSimulation(config, warn);
  const checkConfig = (path: string): Promise<unknown> => startSimulation(path, warn);
  serveStdio({ name: "bowler-sim", version, ...simulation, checkConfig });
}
