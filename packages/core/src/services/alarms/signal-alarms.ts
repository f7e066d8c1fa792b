import { isDeepStrictEqual } from "node:util";
import type { AlarmConfig } from "../../model/config/alarms-section.js";
import { checkEntries, atKey, EntryFault } from "../../model/config/entry-places.js";
import type { SafetyConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import { checkConfiguredCall } from "../../runtime/control/checked-call.js";
import type { Registry } from "../../runtime/registry/registry.js";
import { narrow, planSafeState } from "../../runtime/safety/safe-plan.js";
import type { Service } from "../service.js";
import { findSignal, registryOf } from "../signals/signal-names.js";
import { conditionOf } from "./conditions.js";
import { SignalAlarm, type SignalAlarmOptions } from "./signal-alarm.js";

interface SignalAlarmsOptions extends SignalAlarmOptions {
  readonly config: { readonly safety: SafetyConfig };
}

/** The alarms of the config. Their state is in the `AlarmList`. */
export class SignalAlarms implements Service {
  readonly #options: SignalAlarmsOptions;
  readonly #running = new Map<string, SignalAlarm>();

  constructor(options: SignalAlarmsOptions) {
    this.#options = options;
  }

  /** Checks `section` against `devices`, and returns the function that puts it in force. */
  prepare(section: readonly AlarmConfig[], devices: readonly Device[]): () => void {
    const registry = registryOf(devices);
    const alarms = checkEntries("alarms", section, (config) => {
      this.#checkDevices(config, registry);
      for (const [index, call] of config.calls?.entries() ?? [])
        atKey(["calls", index], () => checkConfiguredCall(registry, call));
      const signal = findSignal(registry, config.signal, ["signal"]);
      const condition = conditionOf(config, signal);
      return new SignalAlarm({ config, signal, condition }, this.#options);
    });
    return () => this.#apply(alarms);
  }

  halt(): void {
    for (const alarm of this.#running.values()) alarm.stop();
  }

  #apply(alarms: readonly SignalAlarm[]): void {
    for (const [id, before] of this.#running) {
      if (alarms.some(({ config }) => config.id === id)) continue;
      before.stop();
      this.#running.delete(id);
      this.#options.alarms.removeWatch(id);
    }
    for (const alarm of alarms) {
      const before = this.#running.get(alarm.config.id);
      if (isDeepStrictEqual(before?.config, alarm.config)) continue;
      before?.stop();
      this.#running.set(alarm.config.id, alarm);
      alarm.start(before);
    }
  }

  /** An action that would make no call protects nothing. */
  #checkDevices({ action, devices }: AlarmConfig, registry: Registry): void {
    if (action !== "safe") return;
    const plan = planSafeState(this.#options.config.safety.safe_state, registry);
    const advice = "add calls under safety.safe_state";
    if (!devices && plan.calls.length === 0)
      throw new EntryFault(["action"], `no device has a safe state; ${advice}`);
    for (const [index, handle] of devices?.entries() ?? []) {
      const device = atKey(["devices", index], () => registry.get(handle));
      if (narrow(plan, registry.sharingOutputs([device])).calls.length === 0)
        throw new EntryFault(["devices", index], `${handle} has no safe state; ${advice}`);
    }
  }
}
