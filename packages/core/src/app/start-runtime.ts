import { resolve } from "node:path";
import { systemClock } from "../base/clock.js";
import { formatFault } from "../base/files/faults.js";
import { HeldLog } from "../base/held-log.js";
import { createLog } from "../base/log.js";
import { loadConfig, type LoadedConfig } from "../model/config/load-config.js";
import { dataDirOf, lockDataDir, remedyForStart } from "../runtime/data-dir.js";
import { assemble, type MachineSetup, type Machine } from "../runtime/machine.js";
import { endOrphans } from "../runtime/orphans.js";
import { warnOfGaps } from "../runtime/safety/coverage-warnings.js";
import { StopLatch } from "../runtime/safety/stop-latch.js";
import { refuseLoopsInBridge } from "../services/robots/robot-devices.js";
import type { AutomationHost } from "../services/trees/automation-host.js";
import {
  attachAutomation,
  attachHistory,
  attachResumption,
  attachTelemetry,
} from "./attach-services.js";
import { checkOptions } from "./check-options.js";
import { checkProviders } from "./checks/check-providers.js";
import { digestFiles } from "./reload/file-digests.js";
import { RunningMachine } from "./running-machine.js";
import type { Runtime, RuntimeOptions } from "./runtime.js";
import type { TypedRuntime } from "./typed-runtime.js";
import { withOwnDevices } from "./signal-services.js";
import { warnOfUnknownNames } from "./unknown-names.js";

/**
 * Starts a machine. It resolves once every device has been listed, made safe and read; if it
 * rejects, no process is left. It prints nothing and installs no signal handler: see `stopOnExit`.
 *
 * With a `Machine` from `bowler types`, a wrong handle, name or argument does not compile.
 *
 * @example
 * ```ts
 * import { startRuntime } from "bowler-sdk";
 *
 * const runtime = await startRuntime({ config: "bowler.yaml" });
 * await runtime.call("arm/arm", "set_joints", { base: 30 });
 * await runtime.stop();
 * ```
 */
export function startRuntime<Declared = unknown>(
  options?: RuntimeOptions,
): Promise<unknown extends Declared ? Runtime : TypedRuntime<Declared>>;
export async function startRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  checkOptions(options);
  return (await startMachine(await loadConfig(options.config ?? {}), options)).runtime;
}

/** How a bridge, a replay or a test differs from an ordinary machine. */
interface Variation extends Pick<MachineSetup, "upstream" | "connect" | "test"> {
  readonly cleanUp?: () => Promise<void>;
  /** In a replay: stands in for the tree's moves. */
  readonly moveOfTree?: AutomationHost["move"];
}

/** The same, for parts of core that need what is behind the runtime too. */
export async function startMachine(
  loaded: LoadedConfig,
  options: RuntimeOptions,
  { cleanUp, moveOfTree, ...variation }: Variation = {},
): Promise<{ runtime: RunningMachine; machine: Machine }> {
  const { clock = systemClock, interaction = {}, signal } = options;
  const heldLog = new HeldLog(clock, options.log ?? (() => undefined));
  const log = createLog(loaded.config.logging.level, heldLog.write);
  for (const warning of loaded.warnings) log.warn(formatFault(warning));

  const dataDir =
    options.dataDir === undefined ? await dataDirOf(loaded) : resolve(options.dataDir);
  const lock = await lockDataDir(dataDir, log, remedyForStart(loaded, options.dataDir));
  if (lock.wasAbandoned) await endOrphans(dataDir, loaded.config.runtime.shutdown_timeout_ms, log);
  const latch = await StopLatch.open(dataDir, log);
  const plugins = { frozen: options.frozen, offline: options.offline };
  const machine = assemble({
    loaded,
    dataDir,
    latch,
    clock,
    log,
    holdLogDuring: heldLog.holdDuring,
    interaction,
    plugins,
    ...variation,
  });
  const runtime = new RunningMachine(machine);
  runtime.attach({ close: cleanUp });
  runtime.attach({ close: lock.release });
  runtime.attach(runtime.operatorLog);
  runtime.attach(runtime.data);
  runtime.attach(runtime.runs.service);
  if (options.onEvent) runtime.onEvent(options.onEvent);

  try {
    if (!variation.connect && !variation.upstream) await runtime.operatorLog.keepIn(dataDir);
    // Whatever can be found wrong without hardware is found before any is touched.
    if (!variation.connect) await checkProviders(loaded.config.providers);
    await runtime.services.signals.beforeStart(loaded.config);
    const automation = await attachAutomation(runtime, machine, options, moveOfTree);
    runtime.services.namedScripts.check(loaded.config.scripts);
    runtime.fileDigests = await digestFiles(loaded.config.providers);
    const resumption = await attachResumption(runtime, machine);
    const { record = loaded.config.recording.file } = options;
    const recorder = record === undefined ? undefined : await runtime.data.open(record);
    await attachHistory(runtime, machine);
    machine.stopChain.start();
    await options.prepare?.(runtime);
    await runtime.startProviders(loaded.config.providers, { signal });
    if (variation.upstream) refuseLoopsInBridge(runtime.devices(), machine.host);
    machine.newDeviceGuard.finishStartup();
    const { feed } = runtime.services;
    const found = runtime.devices();
    feed.comingDevices = (await withOwnDevices(loaded.config, found)).slice(found.length);
    await recorder?.begin();
    await machine.emergencyStop.finishStartup();
    const startSignals = await runtime.services.signals.prepare(loaded.config, runtime.devices());
    await resumption?.resumeRun();
    startSignals(resumption?.signals);
    feed.comingDevices = [];
    warnOfGaps(runtime.safety(), machine.safeState.plan, log);
    warnOfUnknownNames(loaded.config, machine.registry, log);
    automation?.checkAgainst(runtime.devices());
    await attachTelemetry(runtime);
    await resumption?.finish();
    runtime.operatorLog.noteStarted({ wasKilled: lock.wasAbandoned });
    await runtime.services.namedScripts.apply(loaded.config.scripts);
    runtime.noteStarted();
    return { runtime, machine };
  } catch (error) {
    await runtime.stop();
    throw error;
  }
}
