// One descent of inverse kinematics, by the Levenberg-Marquardt method.
import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import { clamp } from "../joint-mapping.js";
import { dampedStep, ROWS } from "./least-squares.js";
import { ScaledChain, type Axis } from "./scaled-chain.js";
import { deviationOf, type CheckedTarget, type Deviation } from "./target.js";

/** A descent stops at this distance. It is far below the tolerance, so no answer only just passes. */
const CONVERGED_MM = 1e-5;
const MAX_ITERATIONS = 150;

export interface Attempt {
  readonly joints: number[];
  readonly cost: number;
  readonly deviation: Deviation;
}

export class Search {
  readonly #chain: ScaledChain;
  readonly #goal: CheckedTarget;
  readonly #axes: readonly Axis[];
  readonly #freeColumns: Float64Array;

  constructor(limb: LimbDescription, base: Pose, goal: CheckedTarget, near: readonly number[]) {
    this.#chain = new ScaledChain(limb, base, near);
    this.#goal = goal;
    this.#axes = this.#chain.axes;
    this.#freeColumns = this.#chain.columns.slice();
  }

  /** Start 0 is the present joint values. Later starts spread evenly over the joints' ranges. */
  start(count: number): number[] {
    return this.#axes.map(({ range, present, unit }, index) => {
      const centre = clamp(present, range);
      if (count === 0) return centre;
      const low = Math.max(range[0], centre - 2 * Math.PI * unit);
      const high = Math.min(range[1], centre + 2 * Math.PI * unit);
      // Each joint steps by a different irrational fraction, so no combination of values repeats.
      return low + (high - low) * ((count * Math.log(index + 2.5) * Math.SQRT2) % 1);
    });
  }

  *descend(start: number[]): Generator<undefined, Attempt> {
    let joints = this.#chain.follow(start);
    let tip = this.#chain.moveTo(joints);
    let error = this.#chain.errorAt(tip, this.#goal);
    let cost = sumOfSquares(error);
    this.#chain.linearise(tip, this.#goal);
    let damping = 0.1 * Math.min(cost, 1) + 1e-6;
    let checkpoint = cost;
    const goalCost = (CONVERGED_MM / this.#chain.length) ** 2;
    for (let iteration = 1; iteration <= MAX_ITERATIONS && cost > goalCost; iteration++) {
      yield;
      const tried = this.#chain.follow(this.#step(joints, error, damping));
      const triedTip = this.#chain.moveTo(tried);
      const triedError = this.#chain.errorAt(triedTip, this.#goal);
      const triedCost = sumOfSquares(triedError);
      if (triedCost < cost) {
        joints = tried;
        tip = triedTip;
        error = triedError;
        cost = triedCost;
        this.#chain.linearise(tip, this.#goal);
        damping = Math.max(damping / 4, 1e-12);
      } else damping *= 6;
      if (iteration % 6 !== 0) continue;
      if (cost > checkpoint * 0.9) break;
      checkpoint = cost;
    }
    return { joints, cost, deviation: deviationOf(tip, this.#goal) };
  }

  /**
   * Adds or removes whole turns, so that each angle is as near as it can be to its present value.
   */
  toNearestTurns(solved: readonly number[]): { joints: number[]; travel: number } {
    let sum = 0;
    const joints = this.#axes.map((axis, index) => {
      const { present, isPeriodic, unit } = axis;
      const value = solved[index] ?? 0;
      const nearest = isPeriodic
        ? intoRange(value - 360 * Math.round((value - present) / 360), axis)
        : value;
      // Rounding can put a value just past a limit, and `intoRange` then moves it a whole turn
      // away.
      const kept = Math.abs(nearest - present) < Math.abs(value - present) ? nearest : value;
      if (unit > 0) sum += ((kept - present) / unit) ** 2;
      return kept;
    });
    return { joints, travel: Math.sqrt(sum) };
  }

  /**
   * A joint that the step would push past its limit is held still, and the others make up for it.
   */
  #step(joints: number[], error: number[], damping: number): number[] {
    const free = this.#addTo(joints, dampedStep(this.#chain.columns, error, damping));
    const isAtLimit = ({ unit }: Axis, at: number): boolean => unit > 0 && free[at] === joints[at];
    if (!this.#axes.some(isAtLimit)) return free;
    this.#freeColumns.set(this.#chain.columns);
    this.#axes.forEach((axis, at) => {
      if (isAtLimit(axis, at)) this.#freeColumns.fill(0, at * ROWS, (at + 1) * ROWS);
    });
    return this.#addTo(joints, dampedStep(this.#freeColumns, error, damping));
  }

  /** Turns `steps` into the joint values that they lead to, in place. */
  #addTo(joints: readonly number[], steps: number[]): number[] {
    let at = 0;
    for (const axis of this.#axes) {
      steps[at] = intoRange((joints[at] ?? 0) + (steps[at] ?? 0) * axis.unit, axis);
      at++;
    }
    return steps;
  }
}

/** Brings a value into its range, by whole turns if that is possible and otherwise by clamping. */
function intoRange(value: number, { range, isPeriodic }: Axis): number {
  const bounded = clamp(value, range);
  if (bounded === value || !isPeriodic) return bounded;
  const excess = value - bounded;
  const turned = value - Math.sign(excess) * 360 * Math.ceil(Math.abs(excess) / 360);
  return clamp(turned, range) === turned ? turned : bounded;
}

function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}
