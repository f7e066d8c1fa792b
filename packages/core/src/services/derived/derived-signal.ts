import type { Labels, SignalValue } from "@bowler-sdk/adpp";
import { messageOf } from "../../base/errors.js";
import type { DerivedConfig } from "../../model/config/derived-section.js";
import type { Quality, Reading } from "../../model/state.js";
import { qualityOf } from "../signals/readings.js";
import type { SignalRef } from "../signals/signal-names.js";
import type { TreeValue } from "../trees/values.js";
import { Calibration } from "./calibration.js";
import type { CheckedDerived } from "./check-derived.js";
import type { Formula } from "./expression.js";

const FROM_BEST: readonly Quality[] = ["OK", "STALE", "FAULT", "UNAVAILABLE"];

interface Outcome {
  readonly value: number;
  readonly isFault?: boolean;
  readonly metadata?: Labels;
}

/** Works one signal out from the readings of its inputs. */
export class DerivedSignal {
  readonly config: DerivedConfig;
  readonly inputs: readonly SignalRef[];
  /** The config's table, and the one in force. An expression has neither. */
  readonly configured: Calibration | undefined;
  calibration: Calibration | undefined;
  readonly #formula: Formula | undefined;

  constructor({ config, inputs, formula }: CheckedDerived) {
    this.config = config;
    this.inputs = inputs;
    this.#formula = formula;
    this.configured = this.calibration = config.calibration && new Calibration(config.calibration);
  }

  /** `readings` are in the order of `inputs`. */
  workOut(readings: readonly (Reading | undefined)[]): SignalValue {
    const known = readings.filter((reading) => reading !== undefined);
    const isWhole = known.length === readings.length;
    const {
      value,
      isFault,
      metadata = {},
    }: Outcome = isWhole ? this.#evaluate(known) : { value: NaN };
    const own = isFault || !Number.isFinite(value) ? "FAULT" : "OK";
    const qualities = [own, ...readings.map(qualityOf)];
    const worst = FROM_BEST.findLast((quality) => qualities.includes(quality)) ?? "OK";
    return {
      signalId: this.config.id,
      value: { type: "double", value },
      quality: worst === "UNAVAILABLE" ? "UNKNOWN" : worst,
      timestamp: isWhole ? Math.min(...known.map(({ timestamp }) => timestamp)) : undefined,
      metadata,
    };
  }

  #evaluate(readings: readonly Reading[]): Outcome {
    if (this.calibration) return this.#lookUp(this.calibration, Number(readings[0]?.value));
    try {
      return { value: this.#formula?.(readings.map(({ value }) => value as TreeValue)) ?? NaN };
    } catch (error) {
      return { value: NaN, metadata: { error: messageOf(error) } };
    }
  }

  #lookUp(calibration: Calibration, raw: number): Outcome {
    const within = calibration.within(raw);
    if (within === raw || Number.isNaN(raw)) return { value: calibration.valueAt(raw) };
    const { outside = "extrapolate" } = this.config;
    const value = calibration.valueAt(outside === "clamp" ? within : raw);
    return { value, isFault: outside === "fault", metadata: { outside_calibration: outside } };
  }
}
