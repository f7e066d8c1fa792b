import type { RuntimeConfig } from "../model/config/types.js";
import type { Device } from "../model/device.js";
import type { Machine } from "../runtime/machine.js";
import { AlarmList } from "../services/alarms/alarm-list.js";
import { BuiltInAlarms } from "../services/alarms/built-in-alarms.js";
import type { Notifier } from "../services/alarms/notifier.js";
import type { SignalAlarms } from "../services/alarms/signal-alarms.js";
import type { Service } from "../services/service.js";

type Sections = Pick<RuntimeConfig, "alarms" | "notify">;

/** What was changed at run time, as plain data. */
export interface SignalSnapshot {
  readonly alarms: unknown;
}

/** Alarms, regulators and derived signals. Each is loaded only once a config has it. */
export class SignalServices implements Service {
  readonly alarms: AlarmList;
  /** Called when `snapshot` has changed in a way that is worth storing at once. */
  onChange: (() => void) | undefined;
  readonly #parts: Machine & { readonly alarms: AlarmList };
  readonly #builtIn: BuiltInAlarms;
  #signalAlarms: SignalAlarms | undefined;
  #notifier: Notifier | undefined;
  #isHalted = false;

  constructor(machine: Machine) {
    this.alarms = new AlarmList(machine);
    this.alarms.onChange = this.#noteChange;
    this.#parts = { ...machine, alarms: this.alarms };
    this.#builtIn = new BuiltInAlarms(this.#parts);
  }

  /** Before the first provider starts: checks what needs no device, and has the signals polled. */
  async beforeStart(config: Sections): Promise<void> {
    await this.#load(config);
    this.#notifier?.prepare(config.notify);
    for (const { signal } of config.alarms) this.#parts.watched.add(signal);
  }

  /**
   * Checks the sections against the providers' `devices`, and changes nothing. The function that it
   * returns puts them in force, leaves unchanged entries as they are, and restores a snapshot before
   * anything acts.
   *
   * @throws `CONFIG_INVALID`
   */
  async prepare(
    config: Sections,
    devices: readonly Device[],
  ): Promise<(snapshot?: Partial<SignalSnapshot>) => void> {
    await this.#load(config);
    const applyNotify = this.#notifier?.prepare(config.notify);
    const applyAlarms = this.#signalAlarms?.prepare(config.alarms, devices);
    return (snapshot) => {
      if (this.#isHalted) return;
      applyNotify?.();
      this.#builtIn.reviewStop();
      applyAlarms?.();
      this.alarms.restore(snapshot?.alarms);
    };
  }

  snapshot(): SignalSnapshot {
    return { alarms: this.alarms.snapshot() };
  }

  halt(): void {
    this.#isHalted = true;
    this.#builtIn.halt();
    this.#signalAlarms?.halt();
  }

  async close(): Promise<void> {
    await this.#notifier?.close();
  }

  readonly #noteChange = (): void => {
    // The shutdown switches everything off, which is no setting.
    if (!this.#isHalted) this.onChange?.();
  };

  async #load({ alarms, notify }: Sections): Promise<void> {
    if (alarms.length > 0) {
      const { SignalAlarms } = await import("../services/alarms/signal-alarms.js");
      this.#signalAlarms ??= new SignalAlarms(this.#parts);
    }
    if (notify.length > 0) {
      const { Notifier } = await import("../services/alarms/notifier.js");
      this.#notifier ??= new Notifier(this.#parts);
    }
  }
}
