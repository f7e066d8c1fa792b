// What the readings say of the hardware stop.
import type { SafetyConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { StopChainMismatch, StopChainStatus } from "../../model/safety.js";
import type { State } from "../../model/state.js";
import type { Registry } from "../registry/registry.js";

type Chain = SafetyConfig["stop_chain"];
type SignalName = readonly [handle: string, signalId: string];

/** What the rules look at. */
export interface ChainReadings {
  readonly cache: State;
  readonly registry: Pick<Registry, "find">;
}

export interface Verdict extends Pick<StopChainStatus, "state" | "reason"> {
  /** A reading says that the stop is pressed, so nothing that is yet to be read can change it. */
  readonly isReported?: boolean;
  /** The signals that have no good reading, and so make it `unknown`. */
  readonly doubts?: readonly SignalName[];
}

/** ADPP has no flag for it, so a device's report of the stop is known by its signal's name. */
const STOP_SIGNAL = /(^|_)e_?stop/i;

export function chainStateOf({ status, devices }: Chain, readings: ChainReadings): Verdict {
  if (status) return bySignal(status, readings.cache);
  if (devices.length === 0) return { state: "none", reason: "" };
  const reporters = devices.filter(({ expect }) => expect === "reports_estop");
  const reporting = reporters.find(({ handle }) => reportsStop(handle, readings));
  if (reporting) {
    const reason = `${reporting.handle} reports an emergency stop`;
    return { state: "in_force", reason, isReported: true };
  }
  const powered = devices.filter(({ expect }) => expect !== "reports_estop");
  if (powered.length > 0 && powered.every(({ handle }) => isUnreachable(handle, readings.cache))) {
    return { state: "in_force", reason: "every device that it cuts off is out of reach" };
  }
  const doubts = reporters.flatMap(({ handle }) => doubtsAbout(handle, readings));
  const [handle] = doubts[0] ?? [];
  return handle === undefined
    ? { state: "clear", reason: "" }
    : { state: "unknown", reason: `${handle} gives no good reading of the stop`, doubts };
}

/** The devices that do not show what they should while the stop is in force. */
export function findMismatches({ devices }: Chain, readings: ChainReadings): StopChainMismatch[] {
  return devices.flatMap(({ handle, expect }) => {
    if (expect === "power_loss" && !isUnreachable(handle, readings.cache)) {
      return { handle, expect, reason: "it still answers, although it should have lost power" };
    }
    if (expect === "reports_estop" && !reportsStop(handle, readings)) {
      return { handle, expect, reason: "it does not report the stop" };
    }
    return [];
  });
}

export function isUnreachable(handle: string, state: State): boolean {
  return (state.status(handle)?.health ?? "UNAVAILABLE") === "UNAVAILABLE";
}

/** The devices whose readings decide the chain's state. */
export function decidingHandles({ status, devices }: Chain): string[] {
  return status ? [splitSignal(status.signal)[0]] : devices.map(({ handle }) => handle);
}

/** Every device that the chain names. */
export function chainHandles(chain: Chain): string[] {
  return [...decidingHandles(chain), ...chain.devices.map(({ handle }) => handle)];
}

/** The signals of `device` that the chain needs, whether or not their provider asks for polls. */
export function signalsNeeded({ status, devices }: Chain, device: Device): string[] {
  const isReporter = devices.some(
    ({ handle, expect }) => handle === device.handle && expect === "reports_estop",
  );
  return device.signals
    .filter(
      ({ id, type }) =>
        status?.signal === `${device.handle}/${id}` || (isReporter && isStopSignal(id, type)),
    )
    .map(({ id }) => id);
}

function bySignal({ signal, active }: NonNullable<Chain["status"]>, state: State): Verdict {
  const name = splitSignal(signal);
  const unknown = (reason: string): Verdict => ({ state: "unknown", reason, doubts: [name] });
  const reading = state.signal(...name);
  if (!reading) return unknown(`there is no reading of ${signal}`);
  if (reading.quality !== "OK") return unknown(`${signal} is ${reading.quality}`);
  if (reading.type !== "bool") return unknown(`${signal} is not a bool`);
  const isReported = reading.value === active;
  const reason = `${signal} is ${String(reading.value)}`;
  return { state: isReported ? "in_force" : "clear", reason, isReported };
}

function reportsStop(handle: string, readings: ChainReadings): boolean {
  return stopSignalsOf(handle, readings).some(
    (id) => readings.cache.signal(handle, id)?.value === true,
  );
}

function doubtsAbout(handle: string, readings: ChainReadings): SignalName[] {
  const ids = stopSignalsOf(handle, readings);
  // A device with no such signal at all cannot say that the stop is clear.
  if (ids.length === 0) return [[handle, ""]];
  return ids
    .filter((id) => readings.cache.signal(handle, id)?.quality !== "OK")
    .map((id) => [handle, id]);
}

/** Those that the device declares, and those that it sends undeclared. */
function stopSignalsOf(handle: string, { cache, registry }: ChainReadings): string[] {
  const declared = registry.find(handle)?.signals ?? [];
  const read = cache.device(handle)?.readings ?? [];
  const ids = [...declared, ...read.map(({ signalId, type }) => ({ id: signalId, type }))]
    .filter(({ id, type }) => isStopSignal(id, type))
    .map(({ id }) => id);
  return [...new Set(ids)];
}

function isStopSignal(id: string, type: string): boolean {
  return type === "bool" && STOP_SIGNAL.test(id);
}

function splitSignal(signal: string): SignalName {
  const slash = signal.lastIndexOf("/");
  return [signal.slice(0, slash), signal.slice(slash + 1)];
}
