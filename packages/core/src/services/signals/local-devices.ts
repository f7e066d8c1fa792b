import type { SignalValue } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import type { Device } from "../../model/device.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import type { LocalProvider } from "../../runtime/control/local-provider.js";
import { about } from "../../runtime/events/event-bus.js";
import type { ReadingSources } from "./readings.js";
import type { SignalRef } from "./signal-names.js";

/** These readings never turn stale by their age, since they are told when their inputs do. */
const NEVER_MS = 2 ** 48;

export interface LocalDevicesOptions extends ReadingSources {
  readonly config: { readonly polling: { readonly interval_ms: number } };
  readonly router: Pick<CallRouter, "local">;
}

/** Keeps devices of the runtime's own in the registry and the state cache, under one provider id. */
export class LocalDevices {
  readonly #id: string;
  readonly #options: LocalDevicesOptions;
  readonly #answer: LocalProvider["answer"];

  constructor(id: string, options: LocalDevicesOptions, answer: LocalProvider["answer"]) {
    this.#id = id;
    this.#options = options;
    this.#answer = answer;
  }

  checkIdIsFree(): void {
    if (!this.#options.host.find(this.#id)) return;
    const problem = `the section ${this.#id} needs the id "${this.#id}", which a provider has`;
    throw new BowlerError("CONFIG_INVALID", problem);
  }

  /** `inputs` are what their readings follow. A device that has not changed keeps its readings. */
  replace(devices: readonly Device[], inputs: readonly SignalRef[]): void {
    const { config, registry, cache, events, router } = this.#options;
    const id = this.#id;
    if (devices.length === 0 && !router.local.has(id)) return;
    const intervals = inputs.flatMap(({ handle }) => cache.find(handle)?.pollIntervalMs ?? []);
    const intervalMs = intervals.length > 0 ? Math.min(...intervals) : config.polling.interval_ms;
    const { added, removed } =
      devices.length > 0 ? registry.replace(id, devices) : registry.remove(id);
    if (devices.length === 0) router.local.delete(id);
    else router.local.set(id, { pollIntervalMs: intervalMs, answer: this.#answer });
    for (const device of removed) cache.forget(device);
    for (const device of added) cache.track(device, { intervalMs, cycleMs: NEVER_MS });
    for (const device of removed) events.emit("device_removed", about(device));
    for (const device of added) events.emit("device_added", about(device));
  }

  publish(handle: string, values: readonly SignalValue[]): void {
    this.#options.cache.find(handle)?.take(values);
  }
}

const NO_METADATA = {};

/** A good reading, taken now. */
export function signalValue(signalId: string, plain: boolean | number | string): SignalValue {
  const type = typeof plain === "number" ? "double" : typeof plain === "string" ? "string" : "bool";
  const value = { type, value: plain } as SignalValue["value"];
  return { signalId, value, timestamp: undefined, quality: "OK", metadata: NO_METADATA };
}
