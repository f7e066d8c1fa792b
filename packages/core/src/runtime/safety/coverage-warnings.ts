import type { Log } from "../../base/log.js";
import type { SafetyStatus, UncoveredDevice } from "../../model/safety.js";
import type { SafePlan } from "./safe-plan.js";

/** Warns at the start of what a stop would miss, while there is still time to mend the config. */
export function warnOfGaps(status: SafetyStatus, { invalidCalls }: SafePlan, log: Log): void {
  const { latch, uncovered, uncoveredInFault } = status;
  for (const { failure } of invalidCalls)
    log.error(`safety.safe_state has a call that cannot run: ${failure?.message ?? ""}`);
  if (uncovered.length > 0) {
    log.warn(
      `a stop will not make these safe; give them safety.safe_state calls: ${list(uncovered)}`,
    );
  }
  if (uncoveredInFault.length > 0) {
    log.warn(`no hook for AUTO to FAULT makes these safe: ${list(uncoveredInFault)}`);
  }
  if (latch) {
    const advice =
      "it outlasts a restart, until you clear it in the console or with `bowler estop --clear`";
    log.warn(`the emergency stop is engaged${latch.reason && `: ${latch.reason}`}; ${advice}`);
  }
}

function list(devices: readonly UncoveredDevice[]): string {
  const more = devices.length > 10 ? ` and ${devices.length - 10} more` : "";
  return (
    devices
      .slice(0, 10)
      .map(({ handle }) => handle)
      .join(", ") + more
  );
}
