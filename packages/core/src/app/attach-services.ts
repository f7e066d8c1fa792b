// Each is loaded only by a machine that enables it.
import { messageOf } from "../base/errors.js";
import type { Machine } from "../runtime/machine.js";
import type { TreeAutomation } from "../services/trees/tree-automation.js";
import type { RunningMachine } from "./running-machine.js";
import type { RuntimeOptions } from "./runtime.js";

/** Loads the tree, and lets it run for exactly as long as the machine is settled in AUTO. */
export async function attachAutomation(
  runtime: RunningMachine,
  { config, clock, log, cache, events, modes, modeState, feed }: Machine,
  { treeNodes }: RuntimeOptions,
): Promise<TreeAutomation | undefined> {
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
      call: (...request) => runtime.call(...request),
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

export async function attachTelemetry(runtime: RunningMachine): Promise<void> {
  if (!runtime.config.telemetry.enabled) return;
  const { startTelemetry } = await import("../services/telemetry/start-telemetry.js");
  const telemetry = startTelemetry(runtime);
  runtime.telemetry = telemetry;
  if (telemetry) runtime.attach(telemetry);
}
