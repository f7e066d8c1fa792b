import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import type { TipTarget } from "./kinematics/target.js";

/**
 * What a limb's solver is given. It returns a value for each link, or nothing if the target is out of
 * reach. Poses are in the frame of the limb's root.
 */
export interface SolverContext {
  /** Its `root` is the identity. */
  readonly limb: LimbDescription;
  readonly target: TipTarget;
  /** The present joint values. */
  readonly near: readonly number[];
  /** From the robot file. */
  readonly args: Readonly<Record<string, unknown>>;
  /** The tip for these joint values. */
  forward(joints: readonly number[]): Pose;
  /** What the default solver answers. It throws for a target that is out of reach. */
  inverse(target: TipTarget, near?: readonly number[]): number[];
}

/** The last command that the body was given. */
export interface BodyGoal {
  readonly command: string;
  /** With defaults filled in. */
  readonly args: Readonly<Record<string, number>>;
}

/** What every tick of a loop is given. In a stepped simulation, these are simulated time. */
export interface LoopTick {
  /** Since the first tick after the loop was idle. */
  readonly elapsedMs: number;
  /** Since the tick before. At the first, one period. */
  readonly dtMs: number;
}

/** What the function that a body's controller returns is given. */
export interface BodyTick extends LoopTick {
  readonly goal: BodyGoal;
}

/** What the function that a joint's controller returns is given. */
export interface JointTick extends LoopTick {
  readonly limb: string;
  readonly link: string;
  /** Where the joint should be now. It is within the limits, and changes no faster than `max_speed`. */
  readonly target: number;
  /** The joint's value, read for this tick. Undefined while that is not known. */
  readonly position: number | undefined;
}
