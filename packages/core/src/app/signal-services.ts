import { inputsOf } from "../model/config/derived-section.js";
import type { RuntimeConfig } from "../model/config/types.js";
import type { Device } from "../model/device.js";
import type { Machine } from "../runtime/machine.js";
import { AlarmList } from "../services/alarms/alarm-list.js";
import { BuiltInAlarms } from "../services/alarms/built-in-alarms.js";
import type { Notifier } from "../services/alarms/notifier.js";
import type { SignalAlarms } from "../services/alarms/signal-alarms.js";
import type { DerivedSignals } from "../services/derived/derived-signals.js";
import type { Regulators } from "../services/regulators/regulators.js";
import type { Service } from "../services/service.js";

type Sections = Pick<RuntimeConfig, "derived" | "regulators" | "alarms" | "notify">;

/** What was changed at run time, as plain data. */
export interface SignalSnapshot {
  readonly derived: unknown;
  readonly regulators: unknown;
  readonly alarms: unknown;
}

/** The providers' `devices`, and those that the config's derived signals and regulators add. */
export async function withOwnDevices(
  { derived, regulators }: Sections,
  devices: readonly Device[],
): Promise<Device[]> {
  const all = [...devices];
  if (derived.length > 0) {
    const { describeDerived } = await import("../services/derived/check-derived.js");
    all.push(...describeDerived(derived));
  }
  if (regulators.length > 0) {
    const { describeRegulators } = await import("../services/regulators/describe-regulators.js");
    all.push(...describeRegulators(regulators, all));
  }
  return all;
}

/** Alarms, regulators and derived signals. Each is loaded only once a config has it. */
export class SignalServices implements Service {
  readonly alarms: AlarmList;
  /** Called when `snapshot` has changed in a way that is worth storing at once. */
  onChange: (() => void) | undefined;
  readonly #parts: Machine & { readonly alarms: AlarmList };
  readonly #builtIn: BuiltInAlarms;
  #derived: DerivedSignals | undefined;
  #regulators: Regulators | undefined;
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
    if (config.derived.length > 0)
      (await import("../services/derived/check-derived.js")).checkFormulas(config.derived);
    const names = [
      ...config.derived.flatMap((entry) => Object.values(inputsOf(entry))),
      ...config.regulators.map(({ input }) => input),
      ...config.alarms.map(({ signal }) => signal),
    ];
    for (const name of names) this.#parts.watched.add(name);
  }

  /**
   * Checks the sections against the `given` devices of providers, and changes nothing. The function that it
   * returns puts them in force, leaves unchanged entries as they are, and restores a snapshot before
   * anything acts.
   *
   * @throws `CONFIG_INVALID`
   */
  async prepare(
    config: Sections,
    given: readonly Device[],
  ): Promise<(snapshot?: Partial<SignalSnapshot>) => void> {
    await this.#load(config);
    const { local } = this.#parts.router;
    const devices = await withOwnDevices(
      config,
      given.filter(({ providerId }) => !local.has(providerId)),
    );
    const applyDerived = this.#derived?.prepare(config.derived, devices);
    const applyRegulators = this.#regulators?.prepare(config.regulators, devices);
    const applyNotify = this.#notifier?.prepare(config.notify);
    const applyAlarms = this.#signalAlarms?.prepare(config.alarms, devices);
    return (snapshot) => {
      if (this.#isHalted) return;
      this.#parts.events.together(() => {
        applyNotify?.();
        this.#builtIn.reviewStop();
        applyDerived?.(snapshot?.derived);
        applyRegulators?.(snapshot?.regulators);
        applyAlarms?.();
        this.alarms.restore(snapshot?.alarms);
      });
    };
  }

  changedCalibrations(): ReturnType<DerivedSignals["snapshot"]> {
    return this.#derived?.snapshot() ?? [];
  }

  snapshot(): SignalSnapshot {
    return {
      derived: this.changedCalibrations(),
      regulators: this.#regulators?.snapshot() ?? [],
      alarms: this.alarms.snapshot(),
    };
  }

  /** The alarms of the config stay as they are from now on. */
  stopJudging(): void {
    this.#signalAlarms?.halt();
  }

  halt(): void {
    this.#isHalted = true;
    this.#builtIn.halt();
    this.stopJudging();
    this.#regulators?.halt();
  }

  async close(): Promise<void> {
    await this.#notifier?.close();
  }

  readonly #noteChange = (): void => {
    // The shutdown switches everything off, which is no setting.
    if (!this.#isHalted) this.onChange?.();
  };

  async #load({ derived, regulators, alarms, notify }: Sections): Promise<void> {
    if (derived.length > 0) {
      const { DerivedSignals } = await import("../services/derived/derived-signals.js");
      this.#derived ??= new DerivedSignals(this.#parts);
      this.#derived.onChange = this.#noteChange;
    }
    if (regulators.length > 0) {
      const { Regulators } = await import("../services/regulators/regulators.js");
      this.#regulators ??= new Regulators(this.#parts);
      this.#regulators.onChange = this.#noteChange;
    }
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
