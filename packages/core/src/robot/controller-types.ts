import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import type { TipTarget } from "./kinematics/target.js";

/**
 * The argument of a limb's own solver script. The script returns a value for each link, or nothing
 * if the target is out of reach. Poses are relative to the limb's root.
 */
export interface SolverContext {
  /** The limb to solve for. Its `root` is the identity. */
  readonly limb: LimbDescription;
  readonly target: TipTarget;
  /** The present joint values. */
  readonly near: readonly number[];
  /** The controller's `args` in the robot file. */
  readonly args: Readonly<Record<string, unknown>>;
  /** The pose of the tip for these joint values. */
  forward(joints: readonly number[]): Pose;
  /** Runs the built-in solver. It throws if the target is out of reach. */
  inverse(target: TipTarget, near?: readonly number[]): number[];
}

/** The last command that the body was given. */
export interface BodyGoal {
  readonly command: string;
  /** The command's arguments, with defaults for those that were left out. */
  readonly args: Readonly<Record<string, number>>;
}

/** The timing of one tick of a control loop. In a stepped simulation, it is simulated time. */
export interface LoopTick {
  /** The time since the first tick after the loop was last idle. */
  readonly elapsedMs: number;
  /** The time since the previous tick. At the first tick, it is one period. */
  readonly dtMs: number;
}

/** The argument of the tick function that a body's controller script returns. */
export interface BodyTick extends LoopTick {
  readonly goal: BodyGoal;
}

/** The argument of the tick function that a joint's controller script returns. */
export interface JointTick extends LoopTick {
  readonly limb: string;
  readonly link: string;
  /** Where the joint should be now. It is within the limits, and changes no faster than `max_speed`. */
  readonly target: number;
  /** The joint's value, read for this tick. Undefined while that is not known. */
  readonly position: number | undefined;
}
