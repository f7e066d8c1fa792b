// A limb as programs move it: in the library and in scripts.
import type { TipTarget } from "../../robot/kinematics/target.js";

/** What every move takes. */
export interface MoveOptions {
  /** The least time to take. The joints' limits may make it longer. */
  readonly durationMs?: number;
  /** Brings the limb to rest. The move then rejects with `CANCELLED`. */
  readonly signal?: AbortSignal;
  /** The token of the caller's lease. */
  readonly lease?: string;
}

/** What {@link Limb.moveTip} takes. */
export interface MoveTipOptions extends MoveOptions {
  /** `joint`, the default, turns each joint evenly, so the tip goes in a curve. `line` goes straight. */
  readonly path?: "joint" | "line";
  /** Of the tip, in mm/s. */
  readonly speed?: number;
  /** What the target is measured in. `world` by default. */
  readonly frame?: "world" | "body";
  /** Lets a small change of the tip swing the joints far. */
  readonly allowFlip?: boolean;
}

/** What {@link Limb.moveThrough} takes. */
export interface MoveThroughOptions extends MoveOptions, Pick<MoveTipOptions, "speed" | "frame"> {
  /** By how many millimetres the tip may miss a corner. 1 by default. */
  readonly blend?: number;
}

/** A move that has arrived. */
export interface Move {
  /** What the limb's signal `move_id` showed for it. */
  readonly id: number;
  /** The time that it was planned to take. */
  readonly durationMs: number;
  /** The joints whose position was unknown, and which therefore jumped to their targets. */
  readonly unknownStart: readonly string[];
}

/**
 * One limb of a robot. A move resolves on arrival, and the state then has the arrived readings. It
 * rejects with `MOVE_STOPPED`, `MOVE_SUPERSEDED`, `MOVE_BLOCKED` or `ROBOT_LOST` if it ends otherwise.
 */
export interface Limb<Joint extends string = string> {
  /** `provider/device`. */
  readonly handle: string;
  /** Moves the joints that are named, in degrees or millimetres. The others stay. */
  moveJoints(
    targets: Readonly<Partial<Record<Joint, number>>>,
    options?: MoveOptions,
  ): Promise<Move>;
  /** `target` may be a larger record, such as an object's pose with its name. */
  moveTip(target: TipTarget, options?: MoveTipOptions): Promise<Move>;
  /** Takes the tip in straight lines through `points`, without stopping at each. */
  moveThrough(points: readonly TipTarget[], options?: MoveThroughOptions): Promise<Move>;
  /** Brakes the limb, whoever moved it, and resolves at rest. No mode or lease refuses it. */
  stop(): Promise<void>;
}
