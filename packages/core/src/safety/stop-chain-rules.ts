// What the readings say of the hardware stop.
import type { SafetyConfig, StopChainDevice } from "../config/types.js";
import type { Reading, State } from "../state/types.js";
import type { StopChainMismatch, StopChainStatus } from "./types.js";

type Chain = SafetyConfig["stop_chain"];
type Verdict = Pick<StopChainStatus, "state" | "reason">;

export function judgeChain({ status, devices }: Chain, state: State): Verdict {
  if (status) return bySignal(status, state);
  if (devices.length === 0) return { state: "none", reason: "" };
  const reporting = devices.find((device) => stopReading(device, state)?.value === true);
  if (reporting)
    return { state: "in_force", reason: `${reporting.handle} reports an emergency stop` };
  const powered = devices.filter(({ expect }) => expect !== "reports_estop");
  if (powered.length > 0 && powered.every(({ handle }) => isOut(handle, state))) {
    return { state: "in_force", reason: "every device that it cuts off is out of reach" };
  }
  const doubtful = devices.find(
    (device) => device.expect === "reports_estop" && stopReading(device, state)?.quality !== "OK",
  );
  return doubtful
    ? { state: "unknown", reason: `${doubtful.handle} gives no good reading of the stop` }
    : { state: "clear", reason: "" };
}

/** The devices that do not show what they should while the stop is in force. */
export function findMismatches({ devices }: Chain, state: State): StopChainMismatch[] {
  return devices.flatMap((device) => {
    const { handle, expect } = device;
    if (expect === "power_loss" && !isOut(handle, state)) {
      return { handle, expect, reason: "it still answers, although it should have lost power" };
    }
    if (expect === "reports_estop" && stopReading(device, state)?.value !== true) {
      return { handle, expect, reason: "it does not report the stop" };
    }
    return [];
  });
}

export function isOut(handle: string, state: State): boolean {
  return (state.status(handle)?.health ?? "UNAVAILABLE") === "UNAVAILABLE";
}

function bySignal({ signal, active }: NonNullable<Chain["status"]>, state: State): Verdict {
  const slash = signal.lastIndexOf("/");
  const reading = state.signal(signal.slice(0, slash), signal.slice(slash + 1));
  if (!reading) return { state: "unknown", reason: `there is no reading of ${signal}` };
  if (reading.quality !== "OK")
    return { state: "unknown", reason: `${signal} is ${reading.quality}` };
  if (reading.type !== "bool") return { state: "unknown", reason: `${signal} is not a bool` };
  const reason = `${signal} is ${String(reading.value)}`;
  return { state: reading.value === active ? "in_force" : "clear", reason };
}

/** ADPP has no flag for it, so a device's report of the stop is known by its signal's name. */
function stopReading({ handle, expect }: StopChainDevice, state: State): Reading | undefined {
  if (expect !== "reports_estop") return undefined;
  const readings = state.device(handle)?.readings ?? [];
  return readings.find(({ type, signalId }) => type === "bool" && /(^|_)e_?stop/i.test(signalId));
}
