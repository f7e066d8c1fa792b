import type { SignalValue } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import type { Log, LogLevel } from "../../base/log.js";
import { REGULATORS, type RegulatorConfig } from "../../model/config/regulators-section.js";
import type { EventBodies } from "../../model/events.js";
import type { LocalArguments } from "../../runtime/control/local-provider.js";
import type { SafeNotice } from "../../runtime/control/safe-notice.js";
import type { StateCache } from "../../runtime/state/state-cache.js";
import type { AlarmList } from "../alarms/alarm-list.js";
import { signalValue } from "../signals/local-devices.js";
import { qualityOf } from "../signals/readings.js";
import type { CheckedRegulator } from "./check-regulators.js";
import { OnOff, Pid, type ControlLaw, type Tuning } from "./control-laws.js";
import { failed, obstacleTo, type Obstacle, type ObstacleSources } from "./obstacles.js";
import { Output, type OutputOptions } from "./output.js";
import {
  carryOver,
  gainsOf,
  settingsOf,
  wiringOf,
  type SavedRegulator,
  type Settings,
} from "./settings.js";

const USUAL_MIN_INTERVAL_MS = 100;
/** After a stall, the error of one moment must not be taken for that of the whole gap. */
const MAX_INTERVALS_IN_STEP = 4;
/** A fault that passes sooner than this is only logged. */
const ALARM_AFTER_MS = 5000;
/** Readings that have not changed are renewed this often, so that the device counts as healthy. */
const REPUBLISH_MS = 1000;

export interface RegulatorOptions extends OutputOptions, ObstacleSources {
  readonly log: Log;
  readonly cache: StateCache;
  readonly alarms: AlarmList;
  readonly isLatched: () => boolean;
  readonly publish: (handle: string, values: readonly SignalValue[]) => void;
  readonly onChange: () => void;
}

/** One regulator: off, waiting with its output safe, or regulating at the reads of its input. */
export class Regulator {
  readonly handle: string;
  readonly #options: RegulatorOptions;
  readonly #law: ControlLaw;
  readonly #output: Output;
  #checked: CheckedRegulator;
  #settings: Settings;
  #tuning: Tuning | undefined;
  #state: "off" | "waiting" | "regulating" = "off";
  #reason = "it has not been enabled";
  #value = 0;
  #steppedAt: number | undefined;
  #isRunning = false;
  #cancelAlarm: (() => void) | undefined;
  #published = { at: -Infinity, values: [] as unknown[] };

  constructor(checked: CheckedRegulator, options: RegulatorOptions) {
    const { config, output } = checked;
    this.handle = `${REGULATORS}/${config.id}`;
    this.#checked = checked;
    this.#options = options;
    this.#settings = { ...settingsOf(config), enabled: false };
    const actuator = { ...output, sign: config.acting === "reverse" ? -1 : 1 } as const;
    this.#law = config.pid ? new Pid(actuator) : new OnOff(actuator);
    const owner = {
      handle: this.handle,
      onFailing: (problem: string) => this.#giveUp(problem),
      onUnsafe: (problem?: string) =>
        options.alarms.report(`regulator.${config.id}.output`, problem),
    };
    this.#output = new Output(output, owner, options);
  }

  get config(): RegulatorConfig {
    return this.#checked.config;
  }

  /** Takes an entry with the same wiring, and of `saved` what still fits. It does not step. */
  configure(checked: CheckedRegulator, saved: SavedRegulator | undefined): void {
    const { config } = (this.#checked = checked);
    const { isLatched, modeState } = this.#options;
    const { enabled, ...rest } = saved ? carryOver(saved, config) : settingsOf(config);
    const isStopped = isLatched() || modeState.isInOrEntering("FAULT");
    this.#change(rest);
    if (enabled && isStopped) this.#reason = "the machine was stopped";
    else if (enabled) this.#switchOn(undefined);
    else this.#switchOff("it is not enabled");
    if (saved?.integral !== undefined && saved.wiring === wiringOf(config))
      this.#law.integral = saved.integral;
    this.#publish();
  }

  snapshot(): SavedRegulator {
    const { config } = this;
    const [configured, settings, integral] = [
      settingsOf(config),
      this.#settings,
      this.#law.integral,
    ];
    return { id: config.id, wiring: wiringOf(config), configured, settings, integral };
  }

  start(): void {
    this.#isRunning = true;
    this.review();
  }

  /** It makes no more calls but safe ones. */
  halt(): void {
    this.#isRunning = false;
    this.#cancelAlarm?.();
    this.#output.close();
  }

  remove(): void {
    this.halt();
    this.#switchOff("it was removed");
    this.#clearAlarm();
  }

  /** Looks at its input and its way to the output, and takes a step if one is due. */
  review(): void {
    if (this.#isRunning && this.#settings.enabled) this.#regulate();
    this.#publish();
  }

  noteMadeSafe(notice: SafeNotice): void {
    const isOfOutput = notice.handles.has(this.#checked.output.handle);
    if (isOfOutput) this.#output.noteMadeSafe(notice);
    if (notice.isRoutine || !this.#settings.enabled) return;
    if (!isOfOutput && !notice.handles.has(this.handle)) return;
    this.#makeSafe(`it was made safe, as ${notice.reason}`).catch(() => undefined);
  }

  noteReport(report: EventBodies["safe_state"]): void {
    this.#output.noteReport(report);
  }

  /** Carries out a function of its device, whose arguments have been checked. */
  answer(name: string, args: LocalArguments): Promise<void> | undefined {
    if (name === "safe_state") return this.#makeSafe();
    const numbers = finiteNumbers(args);
    const before = this.#settings;
    let released: Promise<void> | undefined;
    if (name === "enable") this.#enable(numbers.output);
    else if (name === "set_setpoint") this.#change({ setpoint: numbers.value });
    else if (name === "set_gains" || name === "set_band") this.#change(numbers);
    else {
      if (before.enabled) this.#noteOff("it was disabled");
      this.#clearAlarm();
      released = this.#release();
    }
    this.#publish();
    if (this.#settings !== before) this.#options.onChange();
    return released;
  }

  /** It is off at once. The rest waits until the safe calls of real devices have been queued. */
  async #makeSafe(reason = "it was made safe"): Promise<void> {
    const wasEnabled = this.#settings.enabled;
    if (wasEnabled) this.#noteOff(reason, "warn");
    await Promise.resolve();
    const released = this.#release();
    this.#publish();
    if (wasEnabled) this.#options.onChange();
    await released;
  }

  #enable(first: number | undefined): void {
    const { min, max } = this.#checked.output;
    if (this.#settings.setpoint === undefined)
      throw new BowlerError(
        "FAILED_PRECONDITION",
        `${this.handle} has no setpoint; call set_setpoint first`,
      );
    if (first !== undefined && (first < min || first > max))
      throw new BowlerError(
        "OUT_OF_RANGE",
        `the output of ${this.handle} is from ${min} to ${max}, not ${first}`,
      );
    // An operator may call in FAULT, and the heater must not come on at the next change of mode.
    if (this.#options.modeState.isInOrEntering("FAULT"))
      throw new BowlerError(
        "MODE_REFUSED",
        `${this.handle} does not run in FAULT; go to MANUAL first`,
        { details: { mode: "FAULT" } },
      );
    this.#switchOn(first);
    this.review();
  }

  #change(changes: Partial<Settings>): void {
    const before = this.#settings;
    const keys = Object.keys(changes) as (keyof Settings)[];
    if (keys.some((key) => changes[key] !== before[key]))
      this.#settings = { ...before, ...changes };
    const { setpoint } = this.#settings;
    this.#tuning =
      setpoint === undefined ? undefined : { ...this.config.pid, ...this.#settings, setpoint };
  }

  #switchOn(first: number | undefined): void {
    if (this.#settings.enabled) return;
    this.#change({ enabled: true });
    this.#law.reset(first);
    this.#clearAlarm();
    this.#state = "waiting";
    this.#reason = "it is about to begin";
  }

  #switchOff(reason: string): void {
    if (!this.#settings.enabled) return;
    this.#noteOff(reason);
    void this.#release();
  }

  #noteOff(reason: string, level: LogLevel = "info"): void {
    this.#change({ enabled: false });
    this.#state = "off";
    this.#reason = reason;
    this.#clearAlarm();
    if (this.#isRunning) this.#options.log[level](`${this.handle} is off: ${reason}`);
  }

  #giveUp(problem: string): void {
    this.#switchOff(problem);
    this.#options.log.error(`${this.handle} has given up: ${problem}`);
    this.#options.alarms.report(`regulator.${this.config.id}`, `${this.handle} is off: ${problem}`);
    this.#publish();
    this.#options.onChange();
  }

  #regulate(): void {
    const { cache } = this.#options;
    const { input, output } = this.#checked;
    const obstacle = obstacleTo(this.handle, output, this.#options);
    if (obstacle) return this.#wait(obstacle);
    const reading = cache.signal(input.handle, input.id);
    const quality = qualityOf(reading);
    if (quality === "OK") return this.#step(Number(reading?.value));
    if (quality === "STALE" && cache.awaitsFreshRead(input.handle, input.id)) return;
    this.#wait(failed(`${input.name} is ${quality}`), true);
  }

  /** With `ownsOutput`, nobody else has a claim to the output, so it is made safe whoever set it. */
  #wait({ reason, isFault }: Obstacle, ownsOutput = false): void {
    if (reason === this.#reason) return;
    const { clock, log, alarms } = this.#options;
    const wasWaiting = this.#cancelAlarm !== undefined;
    this.#state = "waiting";
    this.#reason = reason;
    if (ownsOutput && !wasWaiting) this.#output.claim();
    void this.#release();
    log[isFault ? "warn" : "info"](`${this.handle} waits: ${reason}`);
    if (!isFault) return this.#clearAlarm();
    this.#cancelAlarm ??= clock.setTimer(ALARM_AFTER_MS, () =>
      alarms.report(`regulator.${this.config.id}`, `${this.handle} waits: ${this.#reason}`),
    );
  }

  #step(measured: number): void {
    const { clock, cache, log } = this.#options;
    const { config, input, output } = this.#checked;
    if (this.#output.isBusy || !this.#tuning) return;
    const now = clock.now();
    const pollMs = cache.find(input.handle)?.pollIntervalMs ?? 0;
    const intervalMs =
      config.interval_ms ?? Math.max(pollMs, USUAL_MIN_INTERVAL_MS, output.minIntervalMs);
    const elapsedMs = now - (this.#steppedAt ?? now);
    // It steps at the read that is nearest to its time.
    if (this.#steppedAt !== undefined && elapsedMs < intervalMs - Math.min(pollMs, intervalMs) / 2)
      return;
    const stepMs = Math.min(elapsedMs, MAX_INTERVALS_IN_STEP * Math.max(intervalMs, pollMs));
    const value = output.round(this.#law.step(this.#tuning, measured, stepMs / 1000));
    if (Number.isNaN(value)) return this.#giveUp(`an input of ${measured} gave no number`);
    const isFirst = this.#state !== "regulating";
    this.#steppedAt = now;
    this.#value = value;
    this.#state = "regulating";
    this.#reason = "";
    this.#output.drive(value);
    if (!isFirst) return;
    log.info(`${this.handle} regulates`);
    this.#clearAlarm();
  }

  /** Rejects if the output was not confirmed safe. That is an alarm too, so nobody need wait for it. */
  #release(): Promise<void> {
    if (this.#state === "regulating") return Promise.resolve();
    this.#steppedAt = undefined;
    this.#law.interrupt();
    const released = this.#output.release(`${this.handle} ceased to regulate`);
    released.catch(() => undefined);
    return released;
  }

  #clearAlarm(): void {
    this.#cancelAlarm?.();
    this.#cancelAlarm = undefined;
    this.#options.alarms.report(`regulator.${this.config.id}`, undefined);
  }

  /** A derived signal may follow these readings and be its input too, so repeats must end somewhere. */
  #publish(): void {
    const { clock, publish } = this.#options;
    const [settings, state, reason] = [this.#settings, this.#state, this.#reason];
    const output = state === "regulating" ? this.#value : (this.#checked.output.safe ?? 0);
    const values = [settings, state, reason, output, this.#checked];
    const now = clock.now();
    const isSame = values.every((value, index) => value === this.#published.values[index]);
    if (isSame && now - this.#published.at < REPUBLISH_MS) return;
    this.#published = { at: now, values };
    const setpoint = signalValue("setpoint", settings.setpoint ?? NaN);
    publish(this.handle, [
      settings.setpoint === undefined ? { ...setpoint, quality: "UNKNOWN" } : setpoint,
      signalValue("output", output),
      signalValue("enabled", settings.enabled),
      signalValue("state", state),
      signalValue("reason", reason),
      ...gainsOf(this.config).map((gain) => signalValue(gain, settings[gain] ?? 0)),
    ]);
  }
}

function finiteNumbers(args: LocalArguments): Readonly<Record<string, number>> {
  const [name] = Object.entries(args).find(([, value]) => !Number.isFinite(value)) ?? [];
  if (name === undefined) return args as Record<string, number>;
  throw new BowlerError("INVALID_ARGUMENT", `"${name}" must be a finite number`);
}
