import type { LimbDescription, LinkDescription, Pose, Vector } from "@bowler-sdk/plugins";
import { RADIANS } from "@bowler-sdk/plugins/geometry";
import { UNBOUNDED, type Range } from "../joint-mapping.js";
import { Chain } from "./chain.js";
import { ROWS } from "./least-squares.js";
import { turnToGoal, type CheckedTarget } from "./target.js";
import { zAxisOf } from "./turns.js";

/** A joint that mimics another of its limb. Both are given by their places in the limb. */
interface Follower {
  readonly index: number;
  readonly leader: number;
  readonly multiplier: number;
  readonly offset: number;
}

export interface Axis {
  readonly range: Range;
  readonly present: number;
  /** Whether a whole turn of it changes nothing. */
  readonly isPeriodic: boolean;
  /** Degrees or millimetres in one scaled unit: a radian, or the limb's length. 0 if it is fixed. */
  readonly unit: number;
}

/** A limb for solvers, in units that make distances comparable with angles. */
export class ScaledChain {
  readonly axes: readonly Axis[];
  /** A typical length for this limb. Distances are divided by it, to be comparable with radians. */
  readonly length: number;
  /** The Jacobian, as `linearise` last stored it. */
  readonly columns: Float64Array;
  readonly #chain: Chain;
  readonly #followers: readonly Follower[];
  readonly #turnWeight: number;

  /** With a `turnWeight` below 1, the position comes first where both cannot be met. */
  constructor(limb: LimbDescription, base: Pose, near: readonly number[], turnWeight = 1) {
    this.#chain = new Chain(limb, base);
    this.#turnWeight = turnWeight;
    this.columns = new Float64Array(limb.links.length * ROWS);
    this.length = reachOf(limb) / 3;
    this.#followers = followersOf(limb);
    this.axes = limb.links.map((link, index) => {
      const axis = axisOf(link, near[index] ?? 0, this.length);
      const leads = this.#followers.some(({ leader }) => leader === index);
      return leads ? { ...axis, isPeriodic: false } : axis;
    });
  }

  /** Puts each follower where its leader has it. */
  follow(joints: number[]): number[] {
    for (const { index, leader, multiplier, offset } of this.#followers)
      joints[index] = multiplier * (joints[leader] ?? 0) + offset;
    return joints;
  }

  /** Sets the joint values, and returns the pose of the tip. */
  moveTo(joints: readonly number[]): Pose {
    return this.#chain.moveTo(joints);
  }

  errorAt(tip: Pose, goal: CheckedTarget): number[] {
    const { pose, fixes } = goal;
    const { length } = this;
    const error = [(pose.x - tip.x) / length, (pose.y - tip.y) / length, (pose.z - tip.z) / length];
    if (fixes === "position") return error;
    const { x, y, z } = turnToGoal(tip, goal);
    error.push(x * this.#turnWeight, y * this.#turnWeight, z * this.#turnWeight);
    return error;
  }

  /** Stores the Jacobian at the joint values of the last `moveTo`, which gave `tip`. */
  linearise(tip: Pose, { fixes }: CheckedTarget): void {
    const { columns } = this;
    const perMillimetre = 1 / this.length;
    const perDegree = RADIANS * this.#turnWeight;
    const found = this.#chain.columns();
    const add = (to: number, from: number, factor: number): void => {
      for (let row = 0; row < ROWS; row++) {
        const cell =
          (found[from * ROWS + row] ?? 0) * factor * (row < 3 ? perMillimetre : perDegree);
        columns[to * ROWS + row] = (columns[to * ROWS + row] ?? 0) + cell;
      }
    };
    columns.fill(0);
    this.axes.forEach(({ unit }, index) => add(index, index, unit));
    for (const { index, leader, multiplier } of this.#followers)
      add(leader, index, multiplier * (this.axes[leader]?.unit ?? 0));
    if (fixes === "approach") this.#ignoreRoll(zAxisOf(tip));
  }

  #ignoreRoll({ x, y, z }: Vector): void {
    for (let at = 3; at < this.columns.length; at += ROWS) {
      const [aboutX = 0, aboutY = 0, aboutZ = 0] = this.columns.subarray(at, at + 3);
      const roll = aboutX * x + aboutY * y + aboutZ * z;
      this.columns.set([aboutX - roll * x, aboutY - roll * y, aboutZ - roll * z], at);
    }
  }
}

/** The lengths of a limb's links together, in millimetres. Even a limb of no length is given some. */
export function reachOf({ links }: LimbDescription): number {
  const rows = links.flatMap(({ dh }) => dh);
  return Math.max(
    30,
    rows.reduce((sum, { a, d }) => sum + Math.hypot(a, d), 0),
  );
}

function followersOf({ name, links }: LimbDescription): Follower[] {
  return links.flatMap(({ mimic }, index) => {
    const leader = links.findIndex((link) => mimic?.limb === name && link.name === mimic.link);
    return mimic && leader >= 0 ? [{ ...mimic, index, leader }] : [];
  });
}

function axisOf(
  { kind, passive, mimic, limits }: LinkDescription,
  present: number,
  length: number,
): Axis {
  if (passive || mimic || kind === "tool")
    return { range: [present, present], present, isPeriodic: false, unit: 0 };
  const isRevolute = kind === "revolute";
  return {
    range: limits ?? UNBOUNDED,
    present,
    isPeriodic: isRevolute,
    unit: isRevolute ? 1 / RADIANS : length,
  };
}
