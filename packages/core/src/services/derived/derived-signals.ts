import type { SignalValue } from "@bowler-sdk/adpp";
import * as z from "zod";
import { BowlerError } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import {
  calibrationSchema,
  DERIVED,
  type CalibrationPoint,
  type DerivedConfig,
} from "../../model/config/derived-section.js";
import type { Device } from "../../model/device.js";
import type { Reading } from "../../model/state.js";
import type { LocalArguments } from "../../runtime/control/local-provider.js";
import { QUALITIES } from "../../runtime/state/cached-signal.js";
import { LocalDevices, signalValue, type LocalDevicesOptions } from "../signals/local-devices.js";
import { follow, qualityOf } from "../signals/readings.js";
import { savedItems } from "../signals/saved-items.js";
import type { SignalRef } from "../signals/signal-names.js";
import { Calibration } from "./calibration.js";
import { checkDerived, DERIVED_HANDLE, describeDerived, tableSignalOf } from "./check-derived.js";
import { DerivedSignal } from "./derived-signal.js";

interface DerivedSignalsOptions extends LocalDevicesOptions {
  readonly log: Log;
}

/** A table that an operator made. It fits for as long as the config's own is what it replaced. */
export interface SavedCalibration {
  readonly id: string;
  readonly from: string | undefined;
  readonly configured: readonly CalibrationPoint[];
  readonly points: readonly CalibrationPoint[];
}

const savedSchema = z.object({
  id: z.string(),
  from: z.string(),
  configured: calibrationSchema,
  points: calibrationSchema,
});

/** The device `derived/values`. Each signal is worked out in the same turn as its input is read. */
export class DerivedSignals {
  /** Called when an operator has changed a calibration. */
  onChange: (() => void) | undefined;
  readonly #options: DerivedSignalsOptions;
  readonly #local: LocalDevices;
  /** Each after those that it is worked out from. */
  #signals: readonly DerivedSignal[] = [];
  #stopFollowing: (() => void) | undefined;

  constructor(options: DerivedSignalsOptions) {
    this.#options = options;
    this.#local = new LocalDevices(DERIVED, options, (_, name, args) => this.#answer(name, args));
  }

  /**
   * Checks `section` against `devices`, which include its own. Returns the function that
   * puts it in force, with the calibrations of a snapshot or else those that were in force.
   */
  prepare(
    section: readonly DerivedConfig[],
    devices: readonly Device[],
  ): (saved?: unknown) => void {
    if (section.length > 0) this.#local.checkIdIsFree();
    const signals = checkDerived(section, devices).map((checked) => new DerivedSignal(checked));
    const inputs = signals.flatMap((signal) => signal.inputs).filter((input) => !isOwn(input));
    return (saved = this.snapshot()) =>
      this.#options.events.together(() => {
        this.#stopFollowing?.();
        this.#signals = signals;
        this.#local.replace(describeDerived(section), inputs);
        this.#stopFollowing = follow(this.#options, inputs, (handle) => this.#update(handle));
        this.#restore(saved);
      });
  }

  snapshot(): SavedCalibration[] {
    return this.#signals.flatMap(({ config: { id, from }, configured, calibration }) =>
      configured && calibration && configured.text !== calibration.text
        ? { id, from, configured: configured.points, points: calibration.points }
        : [],
    );
  }

  #restore(snapshot: unknown): void {
    for (const saved of savedItems(savedSchema, snapshot)) {
      const signal = this.#signals.find(({ config }) => config.id === saved.id);
      if (!signal) continue;
      const fits =
        saved.from === signal.config.from &&
        JSON.stringify(saved.configured) === signal.configured?.text;
      if (fits) signal.calibration = new Calibration(saved.points);
      else
        this.#options.log.warn(
          `${saved.id} has changed in the runtime file, so its last calibration is dropped`,
        );
    }
    this.#update(undefined);
  }

  /** Works out what depends on the device `handle`, or everything. All of it is published at once. */
  #update(handle: string | undefined): void {
    const { cache } = this.#options;
    const fresh = new Map<string, SignalValue>();
    const read = (input: SignalRef): Reading | undefined => {
      const own = isOwn(input) ? fresh.get(input.id) : undefined;
      if (own) return asReading(own);
      const reading = cache.signal(input.handle, input.id);
      // What aged during a stall is about to be read again, and nobody has been told that it is stale.
      const isExcused =
        reading?.quality === "STALE" && cache.awaitsFreshRead(input.handle, input.id);
      return isExcused ? { ...reading, quality: "OK" } : reading;
    };
    const isNews = (input: SignalRef): boolean =>
      isOwn(input) ? fresh.has(input.id) : input.handle === handle;
    for (const signal of this.#signals) {
      const { config, inputs, calibration } = signal;
      if (handle !== undefined && !inputs.some(isNews)) continue;
      fresh.set(config.id, signal.workOut(inputs.map(read)));
      if (handle !== undefined || !calibration) continue;
      const id = tableSignalOf(config.id);
      fresh.set(id, signalValue(id, calibration.text));
    }
    this.#local.publish(DERIVED_HANDLE, [...fresh.values()]);
  }

  #answer(name: string, args: LocalArguments): void {
    const signal = this.#signals.find(({ config }) => config.id === args.signal);
    if (!signal?.calibration) return;
    if (name === "calibrate") signal.calibration = Calibration.parse(String(args.points));
    else if (name === "reset_calibration") signal.calibration = signal.configured;
    else
      signal.calibration = signal.calibration.withPoint([this.#rawOf(signal), Number(args.value)]);
    this.#options.log.info(`${signal.config.id} is now calibrated by ${signal.calibration?.text}`);
    this.#update(undefined);
    this.onChange?.();
  }

  #rawOf({ inputs: [input], config }: DerivedSignal): number {
    const reading = input && this.#options.cache.signal(input.handle, input.id);
    const quality = qualityOf(reading);
    if (quality === "OK") return Number(reading?.value);
    const problem = `the calibration is unchanged: ${config.from} is ${quality}`;
    throw new BowlerError("FAILED_PRECONDITION", problem);
  }
}

function isOwn({ handle }: SignalRef): boolean {
  return handle === DERIVED_HANDLE;
}

function asReading({ value, quality, timestamp = NaN, ...rest }: SignalValue): Reading {
  return { ...value, ...rest, quality: QUALITIES[quality], timestamp, ageMs: 0 };
}
