import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import { RADIANS } from "@bowler-sdk/plugins/geometry";
import { jacobian } from "../kinematics/chain.js";
import { tipPose } from "../kinematics/forward.js";
import { dampedStep } from "../kinematics/least-squares.js";
import { ScaledChain } from "../kinematics/scaled-chain.js";
import { deviationOf, type CheckedTarget, type Deviation } from "../kinematics/target.js";
import { zAxisOf } from "../kinematics/turns.js";

/** An arm of five joints cannot turn its tool in every way. Then the position must not suffer. */
const TURN_WEIGHT = 0.01;
const DAMPING = 1e-9;
/** Far below the tolerance, since the jerk is worked out from differences between answers. */
const CONVERGED = 1e-8;
const MAX_ITERATIONS = 20;

/** Inverse kinematics for goals close after one another, which never leaves the present posture. */
export class PathFollower {
  readonly #chain: ScaledChain;

  constructor(
    limb: LimbDescription,
    base: Pose,
    start: readonly number[],
    fixes: CheckedTarget["fixes"],
  ) {
    const moved = fixes === "approach" ? withRollHeld(limb, start) : limb;
    this.#chain = new ScaledChain(moved, base, start, TURN_WEIGHT);
  }

  /** The distance in millimetres that counts as much as a radian. */
  get length(): number {
    return this.#chain.length;
  }

  /** The joints nearest to `from` that meet `goal`, or come as close as they can. Limits are ignored. */
  step(from: readonly number[], goal: CheckedTarget): number[] {
    const chain = this.#chain;
    const error = chain.errorAt(chain.moveTo(from), goal);
    // With the Jacobian of halfway, spare joints take the same way however long the steps are.
    const halfway = this.#add(from, this.#solveAt(from, goal, error), 0.5);
    let joints = this.#add(from, this.#solveAt(halfway, goal, error), 1);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const steps = this.#solveAt(joints, goal);
      joints = this.#add(joints, steps, 1);
      if (Math.hypot(...steps) < CONVERGED) break;
    }
    return joints;
  }

  deviationAt(joints: readonly number[], goal: CheckedTarget): Deviation {
    return deviationOf(this.#chain.moveTo(joints), goal);
  }

  /** The joint that moves most between two answers, and how many times further than the goal. */
  gearing(
    from: readonly number[],
    to: readonly number[],
    progress: Deviation,
  ): { index: number; ratio: number } {
    const travels = this.#chain.axes.map(({ unit }, index) =>
      unit > 0 ? Math.abs((to[index] ?? 0) - (from[index] ?? 0)) / unit : 0,
    );
    const most = Math.max(...travels);
    const moved = progress.distanceMm / this.length + progress.angleDeg * RADIANS;
    return { index: travels.indexOf(most), ratio: most > CONVERGED ? most / moved : 0 };
  }

  #solveAt(joints: readonly number[], goal: CheckedTarget, error?: readonly number[]): number[] {
    const chain = this.#chain;
    const tip = chain.moveTo(joints);
    chain.linearise(tip, goal);
    return dampedStep(chain.columns, error ?? chain.errorAt(tip, goal), DAMPING);
  }

  #add(joints: readonly number[], steps: readonly number[], share: number): number[] {
    const { axes } = this.#chain;
    return this.#chain.follow(
      axes.map(({ unit }, index) => (joints[index] ?? 0) + share * unit * (steps[index] ?? 0)),
    );
  }
}

/** A last joint that only rolls the tool would otherwise whirl round to gain a trifle. */
function withRollHeld(limb: LimbDescription, joints: readonly number[]): LimbDescription {
  const last = limb.links.findLastIndex(({ kind }) => kind !== "tool");
  const [, , , x = 0, y = 0, z = 0] = jacobian(limb, joints).map((row) => row[last]);
  const facing = zAxisOf(tipPose(limb, joints));
  if (Math.abs(x * facing.x + y * facing.y + z * facing.z) < 0.9999) return limb;
  const links = limb.links.map((link, at) => (at === last ? { ...link, passive: true } : link));
  return { ...limb, links };
}
