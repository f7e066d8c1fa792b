import { BowlerError } from "../../base/errors.js";
import { calibrationSchema, type CalibrationPoint } from "../../model/config/derived-section.js";

/** A table of points with straight lines between them, which go on beyond its ends. */
export class Calibration {
  /** By rising reading. */
  readonly points: readonly CalibrationPoint[];
  /** The points as JSON. */
  readonly text: string;

  /** `points` have passed `calibrationSchema`. */
  constructor(points: readonly CalibrationPoint[]) {
    this.points = points.toSorted(([a], [b]) => a - b);
    this.text = JSON.stringify(this.points);
  }

  /** @throws `INVALID_ARGUMENT` */
  static parse(text: string): Calibration {
    let points: unknown;
    try {
      points = JSON.parse(text);
    } catch {
      points = undefined;
    }
    if (Array.isArray(points)) return Calibration.#checked(points);
    throw refusal("expected a list of points as JSON, such as [[177, 4], [0, 7]]");
  }

  static #checked(points: unknown[]): Calibration {
    const { data, error } = calibrationSchema.safeParse(points);
    if (data) return new Calibration(data);
    const [{ path, message } = { path: [], message: "" }] = error.issues;
    throw refusal(path.length > 0 ? `point ${Number(path[0]) + 1} is not two numbers` : message);
  }

  /** The nearest reading within the table. */
  within(raw: number): number {
    return Math.min(Math.max(raw, this.#at(0)[0]), this.#at(-1)[0]);
  }

  valueAt(raw: number): number {
    const next = this.points.findIndex(([reading], index) => index > 0 && reading >= raw);
    const [[raw0, value0], [raw1, value1]] = [this.#at(next - 1), this.#at(next)];
    return raw === raw1 ? value1 : value0 + ((value1 - value0) * (raw - raw0)) / (raw1 - raw0);
  }

  /** The table with this point, in place of any that has the same value. */
  withPoint(point: CalibrationPoint): Calibration {
    const others = this.points.filter(([, value]) => value !== point[1]);
    const changed = Calibration.#checked([...others, point]);
    if (this.#direction === 0 || changed.#direction === this.#direction) return changed;
    throw refusal(
      `a reading of ${point[0]} for ${point[1]} is out of order with the other points, ` +
        `${JSON.stringify(others)}; is the probe in the right reference?`,
    );
  }

  /** 1 if the values only rise, -1 if they only fall, and otherwise 0. */
  get #direction(): number {
    const steps = this.points.slice(1).map(([, value], at) => Math.sign(value - this.#at(at)[1]));
    return steps.every((step) => step === steps[0]) ? (steps[0] ?? 0) : 0;
  }

  #at(index: number): CalibrationPoint {
    return this.points.at(index) ?? [NaN, NaN];
  }
}

function refusal(problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", `the calibration is unchanged: ${problem}`);
}
