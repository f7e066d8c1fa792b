import type { Mode } from "../../model/control.js";
import type { ControlState } from "../../services/recording/types.js";
import type { Runtime } from "../runtime.js";

/**
 * Does again what an operator did: only what has changed, so that whoever watches a replay may set
 * things their own way.
 */
export async function repeatOperatorActions(
  runtime: Runtime,
  { mode, stopped, parameters }: ControlState,
  before: ControlState | undefined,
): Promise<void> {
  if (stopped !== (before?.stopped ?? false)) {
    await (stopped
      ? runtime.emergencyStop({ reason: "as recorded" })
      : runtime.clearEmergencyStop());
  }
  if (!runtime.automation) return;
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== before?.parameters[name]) runtime.automation.parameters.set(name, value);
  }
  if (mode !== before?.mode) await goTo(runtime, mode);
}

async function goTo(runtime: Runtime, mode: Mode): Promise<void> {
  if (runtime.mode === mode) return;
  // MANUAL leads to every other mode, and every mode to MANUAL.
  if (mode !== "FAULT") await runtime.setMode("MANUAL", { reason: "as recorded" });
  await runtime.setMode(mode, { reason: "as recorded" });
}
