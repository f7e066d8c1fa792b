// Levenberg-Marquardt from the present joints, then from a fixed series of other starts.
import type { LimbDescription, LinkDescription, Pose } from "@bowler-sdk/plugins";
import { checkOptions } from "../check-options.js";
import { clamp, UNBOUNDED, type Range } from "../joint-mapping.js";
import { Chain } from "./chain.js";
import { checkJoints } from "./forward.js";
import { dampedStep, ROWS } from "./least-squares.js";
import { IDENTITY, RADIANS, turnBetween } from "./pose.js";
import {
  aimAt,
  isWithin,
  missOf,
  unreachable,
  type Aim,
  type Miss,
  type TipTarget,
} from "./target.js";

/** Options of {@link solveTip}. */
export interface SolveOptions {
  /** The present joint values, which the answer stays near. All 0 by default. */
  readonly near?: readonly number[];
  /** The frame that carries the limb, in the frame of the target. */
  readonly base?: Pose;
}

/** In millimetres and in degrees. */
const TOLERANCE = 0.01;
/** A descent goes on until it is this near, in millimetres, so that no answer is marginal. */
const POLISH_MM = 1e-5;
const MAX_ITERATIONS = 150;
const MAX_STARTS = 150;
/** An answer further than this many radians from the present joints may not be the nearest... */
const NEAR_ENOUGH = 0.8;
/** ...so this many starts are compared. */
const COMPARED_STARTS = 8;

interface Attempt {
  readonly joints: number[];
  readonly cost: number;
  readonly miss: Miss;
}

/**
 * Joint values within the limits that put the tip within 0.01 mm and 0.01° of `target`. Tool and
 * passive joints keep their values. Throws `TARGET_UNREACHABLE`, with `details.distanceMm` and
 * `details.angleDeg`, if it finds none. The same question always gets the same answer.
 */
export function solveTip(
  limb: LimbDescription,
  target: TipTarget,
  options: SolveOptions = {},
): number[] {
  checkOptions("solveTip", options, ["near", "base"]);
  const steps = solutionSteps(limb, target, options);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** The work of `solveTip` in short steps, for a thread that has a stop to hear between them. */
export function* solutionSteps(
  limb: LimbDescription,
  target: TipTarget,
  options: SolveOptions,
): Generator<undefined, number[]> {
  const { near = limb.links.map(() => 0), base = IDENTITY } = options;
  checkJoints(limb, near);
  const aim = aimAt(target);
  const search = new Search(limb, base, aim, near);
  let nearest: { joints: number[]; travel: number } | undefined;
  let closest: Attempt | undefined;
  for (let start = 0; start < (nearest ? COMPARED_STARTS : MAX_STARTS); start++) {
    const attempt = yield* search.descend(search.start(start));
    if (!closest || attempt.cost < closest.cost) closest = attempt;
    if (!isWithin(attempt.miss, TOLERANCE)) continue;
    const answer = search.unwind(attempt.joints);
    if (!nearest || answer.travel < nearest.travel) nearest = answer;
    if (nearest.travel < NEAR_ENOUGH) break;
  }
  if (nearest) return nearest.joints;
  throw unreachable(limb.name, aim, closest?.miss ?? { distanceMm: Infinity, angleDeg: 0 });
}

interface Axis {
  readonly range: Range;
  readonly present: number;
  readonly turns: boolean;
  /** Degrees or millimetres in one unit of the search: a radian, or the limb's length. 0 if it is fixed. */
  readonly unit: number;
}

class Search {
  readonly #chain: Chain;
  readonly #aim: Aim;
  readonly #axes: readonly Axis[];
  /** Makes millimetres comparable with radians. */
  readonly #length: number;
  readonly #columns: Float64Array;
  readonly #freeColumns: Float64Array;

  constructor(limb: LimbDescription, base: Pose, aim: Aim, near: readonly number[]) {
    this.#chain = new Chain(limb, base);
    this.#aim = aim;
    this.#columns = new Float64Array(limb.links.length * ROWS);
    this.#freeColumns = this.#columns.slice();
    const rows = limb.links.flatMap(({ dh }) => dh);
    this.#length = Math.max(10, rows.reduce((sum, { a, d }) => sum + Math.hypot(a, d), 0) / 3);
    this.#axes = limb.links.map((link, index) => axisOf(link, near[index] ?? 0, this.#length));
  }

  /** The present joints, and after them points that spread evenly over the joints' ranges. */
  start(count: number): number[] {
    return this.#axes.map(({ range, present, unit }, index) => {
      const centre = clamp(present, range);
      if (count === 0) return centre;
      const low = Math.max(range[0], centre - 2 * Math.PI * unit);
      const high = Math.min(range[1], centre + 2 * Math.PI * unit);
      // Multiples of unrelated irrational numbers never fall into step with each other.
      return low + (high - low) * ((count * Math.log(index + 2.5) * Math.SQRT2) % 1);
    });
  }

  *descend(start: number[]): Generator<undefined, Attempt> {
    let joints = start;
    let tip = this.#chain.moveTo(joints);
    let error = this.#errorAt(tip);
    let cost = sumOfSquares(error);
    this.#linearise();
    let damping = 0.1 * Math.min(cost, 1) + 1e-6;
    let checkpoint = cost;
    const goal = (POLISH_MM / this.#length) ** 2;
    for (let iteration = 1; iteration <= MAX_ITERATIONS && cost > goal; iteration++) {
      yield;
      const tried = this.#step(joints, error, damping);
      const triedTip = this.#chain.moveTo(tried);
      const triedError = this.#errorAt(triedTip);
      const triedCost = sumOfSquares(triedError);
      if (triedCost < cost) {
        joints = tried;
        tip = triedTip;
        error = triedError;
        cost = triedCost;
        this.#linearise();
        damping = Math.max(damping / 4, 1e-12);
      } else damping *= 6;
      if (iteration % 6 !== 0) continue;
      if (cost > checkpoint * 0.9) break;
      checkpoint = cost;
    }
    return { joints, cost, miss: missOf(tip, this.#aim) };
  }

  /** The same pose with each angle at the turn that is nearest its present value. */
  unwind(solved: readonly number[]): { joints: number[]; travel: number } {
    let sum = 0;
    const joints = this.#axes.map((axis, index) => {
      const { present, turns, unit } = axis;
      const value = solved[index] ?? 0;
      const nearest = turns
        ? confine(value - 360 * Math.round((value - present) / 360), axis)
        : value;
      // Rounding can put a value that is on a limit just outside it, a whole turn from the next.
      const kept = Math.abs(nearest - present) < Math.abs(value - present) ? nearest : value;
      if (unit > 0) sum += ((kept - present) / unit) ** 2;
      return kept;
    });
    return { joints, travel: Math.sqrt(sum) };
  }

  /** A joint that presses on its limit is taken out, so that the others make up for it. */
  #step(joints: number[], error: number[], damping: number): number[] {
    const moved = (steps: number[]): number[] =>
      this.#axes.map((axis, at) => confine((joints[at] ?? 0) + (steps[at] ?? 0) * axis.unit, axis));
    const free = moved(dampedStep(this.#columns, error, damping));
    const isStuck = ({ unit }: Axis, at: number): boolean => unit > 0 && free[at] === joints[at];
    if (!this.#axes.some(isStuck)) return free;
    this.#freeColumns.set(this.#columns);
    this.#axes.forEach((axis, at) => {
      if (isStuck(axis, at)) this.#freeColumns.fill(0, at * ROWS, (at + 1) * ROWS);
    });
    return moved(dampedStep(this.#freeColumns, error, damping));
  }

  /** Takes the Jacobian of the chain as it stands, in the units of the search. */
  #linearise(): void {
    const perMillimetre = 1 / this.#length;
    this.#chain.columns().forEach((column, index) => {
      const unit = this.#axes[index]?.unit ?? 0;
      for (let row = 0; row < ROWS; row++) {
        this.#columns[index * ROWS + row] =
          (column[row] ?? 0) * unit * (row < 3 ? perMillimetre : RADIANS);
      }
    });
  }

  #errorAt(tip: Pose): number[] {
    const { pose, isOriented } = this.#aim;
    const length = this.#length;
    const error = [(pose.x - tip.x) / length, (pose.y - tip.y) / length, (pose.z - tip.z) / length];
    if (!isOriented) return error;
    const { x, y, z } = turnBetween(tip, pose);
    error.push(x, y, z);
    return error;
  }
}

function axisOf({ kind, passive, limits }: LinkDescription, present: number, length: number): Axis {
  if (passive || kind === "tool")
    return { range: [present, present], present, turns: false, unit: 0 };
  const turns = kind === "revolute";
  return { range: limits ?? UNBOUNDED, present, turns, unit: turns ? 1 / RADIANS : length };
}

/** Brings a value within its range: by whole turns if that will do, else to the limit. */
function confine(value: number, { range, turns }: Axis): number {
  const bounded = clamp(value, range);
  if (bounded === value || !turns) return bounded;
  const excess = value - bounded;
  const turned = value - Math.sign(excess) * 360 * Math.ceil(Math.abs(excess) / 360);
  return clamp(turned, range) === turned ? turned : bounded;
}

function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}
