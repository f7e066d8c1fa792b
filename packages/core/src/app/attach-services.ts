// Each is loaded only by a machine that enables it.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../base/errors.js";
import type { ModeState } from "../runtime/control/mode-state.js";
import type { Modes } from "../runtime/control/modes.js";
import { RESUME_FILE } from "../runtime/data-dir.js";
import type { EventBus } from "../runtime/events/event-bus.js";
import type { Machine } from "../runtime/machine.js";
import type { AutomaticRearm } from "../runtime/safety/automatic-rearm.js";
import type { Registry } from "../runtime/registry/registry.js";
import type { StateCache } from "../runtime/state/state-cache.js";
import type { AutomationHost } from "../services/trees/automation-host.js";
import type { TreeAutomation } from "../services/trees/tree-automation.js";
import type { Resumption } from "./resumption.js";
import type { RunningMachine } from "./running-machine.js";
import type { RuntimeOptions } from "./runtime.js";

interface TreeParts {
  readonly cache: StateCache;
  readonly events: EventBus;
  readonly modes: Modes;
  readonly modeState: ModeState;
  readonly automaticRearm: AutomaticRearm;
}

/** Loads the tree, and lets it run for exactly as long as the machine is settled in AUTO. */
export async function attachAutomation(
  runtime: RunningMachine,
  { cache, events, modes, modeState, automaticRearm }: TreeParts,
  { treeNodes }: RuntimeOptions,
  move: AutomationHost["move"] = (...request) => moveLimb(runtime, ...request),
): Promise<TreeAutomation | undefined> {
  const { config, clock, log } = runtime;
  const { feed } = runtime.services;
  if (!config.automation.enabled) return undefined;
  const { loadAutomation } = await import("../services/trees/tree-automation.js");
  const automation = await loadAutomation({
    config: config.automation,
    treeNodes,
    host: {
      clock,
      log,
      state: cache,
      isCatchingUp: () => cache.isCatchingUp,
      isRecovering: (handle) => automaticRearm.isRecovering(handle),
      call: (...request) => runtime.call(...request),
      move,
      raiseAlarm: (id, message) => runtime.alarms.raise(id, message),
      emit: (type, body) => events.emit(type, body),
      trace: (step) => feed.trace(step),
      enterFault(reason) {
        modes.set("FAULT", reason).catch((error: unknown) => log.error(messageOf(error)));
      },
    },
  });
  const stopWatching = modeState.watch(() => {
    if (modeState.treeMayRun) automation.resume();
    else automation.halt();
  });
  runtime.automation = automation;
  feed.parameters = automation.parameters;
  runtime.attach({
    halt() {
      stopWatching();
      automation.halt();
    },
  });
  return automation;
}

async function moveLimb(
  { moves }: RunningMachine,
  ...request: Parameters<AutomationHost["move"]>
): ReturnType<AutomationHost["move"]> {
  const { result, arrival } = await moves.start(...request);
  await arrival;
  return result;
}

/** It goes by events alone, so it must be there before the first reading. */
export async function attachHistory(
  runtime: RunningMachine,
  { events, registry }: { readonly events: EventBus; readonly registry: Registry },
): Promise<void> {
  const { config, dataDir, clock, log } = runtime;
  if (!config.history) return;
  const { MachineHistory } = await import("../services/history/machine-history.js");
  const parts = { config, dataDir, clock, log, events, registry };
  const history = new MachineHistory(config.history, parts);
  runtime.history = history;
  runtime.attach(history);
}

export async function attachResumption(
  runtime: RunningMachine,
  machine: Machine,
): Promise<Resumption | undefined> {
  const { resume, resume_mode } = runtime.config.runtime;
  if (machine.upstream || machine.connect) return undefined;
  if (!resume && !resume_mode) {
    // It would otherwise be taken for the last start's, once resume is switched on again.
    await rm(join(machine.dataDir, RESUME_FILE), { force: true }).catch(() => undefined);
    return undefined;
  }
  const { Resumption } = await import("./resumption.js");
  const resumption = await Resumption.begin(machine, runtime.services, runtime.automation);
  runtime.attach(resumption);
  return resumption;
}

export async function attachTelemetry(runtime: RunningMachine): Promise<void> {
  if (!runtime.config.telemetry.enabled) return;
  const { startTelemetry } = await import("../services/telemetry/start-telemetry.js");
  const telemetry = startTelemetry(runtime);
  runtime.telemetry = telemetry;
  if (telemetry) runtime.attach(telemetry);
}
