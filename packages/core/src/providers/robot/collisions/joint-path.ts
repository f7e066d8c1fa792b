import type { Pose } from "@bowler-sdk/plugins";
import type { RobotPath } from "../motion/collision-guard.js";

/** How far a joint can carry some shape: at most `mm` for each degree or millimetre of its own. */
export interface Lever {
  readonly joint: number;
  readonly mm: number;
}

/** The rows of a path as one continuous motion. A place on it is a row's number, with a fraction. */
export class JointPath {
  readonly bodyPose: Pose;
  /** The place of the last row. */
  readonly end: number;
  readonly #timesMs: Float64Array;
  readonly #values: Float64Array;
  readonly #width: number;
  /** Laid out as the values are: how far each joint has gone by each row, forth and back. */
  readonly #gone: Float64Array;
  readonly #extents: Float64Array;

  constructor({ bodyPose, timesMs, joints }: Omit<RobotPath, "limb">, width: number) {
    if (timesMs.length === 0 || joints.length !== timesMs.length * width)
      throw new Error(`expected rows of ${width} joints`);
    this.bodyPose = bodyPose;
    this.end = timesMs.length - 1;
    this.#timesMs = timesMs;
    this.#values = joints;
    this.#width = width;
    this.#gone = new Float64Array(joints.length);
    this.#extents = new Float64Array(width);
    joints.forEach((value, at) => {
      if (!Number.isFinite(value)) throw new Error("a joint's value is not a finite number");
      const step = Math.abs(value - (joints[at - width] ?? value));
      this.#gone[at] = (this.#gone[at - width] ?? 0) + step;
      this.#extents[at % width] = Math.max(this.extentOf(at % width), Math.abs(value));
    });
  }

  timeAt(place: number): number {
    return interpolate(this.#timesMs, 1, 0, place);
  }

  valueAt(joint: number, place: number): number {
    return interpolate(this.#values, this.#width, joint, place);
  }

  moves(joint: number): boolean {
    return interpolate(this.#gone, this.#width, joint, this.end) > 0;
  }

  /** How far from 0 a joint gets. */
  extentOf(joint: number): number {
    return this.#extents[joint] ?? 0;
  }

  /** The furthest place up to which `levers` carry a shape no more than `mm` from where it is at `from`. */
  advance(levers: readonly Lever[], from: number, mm: number): number {
    const allowed = this.#travel(levers, from) + mm;
    if (this.#travel(levers, this.end) <= allowed) return Infinity;
    let [low, high] = [Math.floor(from), this.end];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#travel(levers, middle) <= allowed) low = middle;
      else high = middle;
    }
    const before = this.#travel(levers, low);
    return low + (allowed - before) / (this.#travel(levers, high) - before);
  }

  #travel(levers: readonly Lever[], place: number): number {
    let sum = 0;
    for (const { joint, mm } of levers)
      sum += mm * interpolate(this.#gone, this.#width, joint, place);
    return sum;
  }
}

function interpolate(rows: Float64Array, width: number, column: number, place: number): number {
  const row = Math.floor(place);
  const before = rows[row * width + column] ?? NaN;
  if (row === place) return before;
  return before + (place - row) * ((rows[(row + 1) * width + column] ?? NaN) - before);
}
