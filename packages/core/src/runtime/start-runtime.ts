import { resolve } from "node:path";
import { systemClock } from "../clock.js";
import { loadConfig, type LoadedConfig } from "../config/load-config.js";
import { formatFault } from "../files/faults.js";
import { createLog } from "../log.js";
import { refuseLoopsInBridge } from "../robots/controllers/robot-loops.js";
import { warnOfGaps } from "../safety/coverage-warnings.js";
import { StopLatch } from "../safety/stop-latch.js";
import type { TypedRuntime } from "../typed/types.js";
import { attachAutomation, attachTelemetry } from "./attach-services.js";
import { checkOptions } from "./check-options.js";
import { dataDirOf, lockDataDir, remedyForStart } from "./data-dir.js";
import { assemble, type Foundation, type Machine } from "./machine.js";
import { RunningMachine } from "./running-machine.js";
import type { Runtime, RuntimeOptions } from "./runtime.js";

/**
 * Starts a machine. It resolves once every device has been listed, made safe and read; if it
 * rejects, no process is left. It prints nothing and installs no signal handler: see `stopOnExit`.
 *
 * ```ts
 * const runtime = await startRuntime({ config: "bowler.yaml" });
 * await runtime.call("arm/arm", "set_joints", { base: 30 });
 * await runtime.stop();
 * ```
 *
 * With a `Machine` from `bowler types`, a wrong handle, name or argument does not compile.
 */
export function startRuntime<Declared = unknown>(
  options?: RuntimeOptions,
): Promise<unknown extends Declared ? Runtime : TypedRuntime<Declared>>;
export async function startRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  checkOptions(options);
  return (await startMachine(await loadConfig(options.config ?? {}), options)).runtime;
}

/** The same, for parts of core that need what is behind the runtime too. */
export async function startMachine(
  loaded: LoadedConfig,
  options: RuntimeOptions,
  {
    cleanUp,
    ...variation
  }: Pick<Foundation, "upstream" | "connect"> & { cleanUp?: () => Promise<void> } = {},
): Promise<{ runtime: RunningMachine; machine: Machine }> {
  const { clock = systemClock, interaction = {}, signal } = options;
  const log = createLog(loaded.config.logging.level, options.log);
  for (const warning of loaded.warnings) log.warn(formatFault(warning));

  const dataDir =
    options.dataDir === undefined ? await dataDirOf(loaded) : resolve(options.dataDir);
  const unlock = await lockDataDir(dataDir, log, remedyForStart(loaded, options.dataDir));
  const latch = await StopLatch.open(dataDir, log);
  const plugins = { frozen: options.frozen, offline: options.offline };
  const machine = assemble({
    loaded,
    dataDir,
    latch,
    clock,
    log,
    interaction,
    plugins,
    ...variation,
  });
  const runtime = new RunningMachine(machine);
  runtime.attach({ close: cleanUp });
  runtime.attach({ close: unlock });
  runtime.attach(runtime.data);
  runtime.attach(runtime.runs.service);
  if (options.onEvent) runtime.onEvent(options.onEvent);

  try {
    // A tree with a fault, or a recording with no place, is refused before any hardware is touched.
    const automation = await attachAutomation(runtime, machine, options);
    const { record = loaded.config.recording.file } = options;
    const recorder = record === undefined ? undefined : await runtime.data.open(record);
    await runtime.startProviders(loaded.config.providers, { signal });
    refuseLoopsInBridge(machine);
    machine.arrivals.finishStartup();
    await recorder?.begin();
    machine.stopChain.start();
    warnOfGaps(runtime.safety(), machine.safeState.plan, log);
    automation?.checkAgainst(runtime.devices());
    await attachTelemetry(runtime);
    return { runtime, machine };
  } catch (error) {
    await runtime.stop();
    throw error;
  }
}
