// These say what the library's own types do, which a page cannot import.

/**
 * Where a tip should be, in millimetres, with a unit quaternion if its orientation counts too. It may
 * be a larger record, such as an object's pose with its name.
 */
export interface ApiMoveTarget {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly qw?: number;
  readonly qx?: number;
  readonly qy?: number;
  readonly qz?: number;
  /** Where the tool's z axis points, as `[x, y, z]`. Its roll is left free. */
  readonly approach?: readonly number[];
}

/** What every move takes. */
export interface ApiMoveOptions {
  /** The least time to take. The joints' limits may make it longer. */
  readonly durationMs?: number;
  /** Brings the limb to rest. The move then rejects with `CANCELLED`. */
  readonly signal?: AbortSignal;
  /** The token of your lease on the limb, if you hold one. */
  readonly lease?: string;
}

/** What {@link ApiLimb.moveTip} takes. */
export interface ApiMoveTipOptions extends ApiMoveOptions {
  /** `joint`, the default, turns each joint evenly, so the tip goes in a curve. `line` goes straight. */
  readonly path?: "joint" | "line";
  /** Of the tip, in mm/s. */
  readonly speed?: number;
  /** What the target is measured in. `world` by default. */
  readonly frame?: "world" | "body";
  /** Lets a small change of the tip swing the joints far. */
  readonly allowFlip?: boolean;
}

/** What {@link ApiLimb.moveThrough} takes. */
export interface ApiMoveThroughOptions
  extends ApiMoveOptions, Pick<ApiMoveTipOptions, "speed" | "frame"> {
  /** By how many millimetres the tip may miss a corner. 1 by default. */
  readonly blend?: number;
}

/** A move that has arrived. */
export interface ApiMove {
  /** What the limb's signal `move_id` showed for it. */
  readonly id: number;
  /** The time that it was planned to take. */
  readonly durationMs: number;
  /** The joints whose position was unknown, and which therefore jumped to their targets. */
  readonly unknownStart: readonly string[];
}

/**
 * One limb of a robot. A move resolves on arrival, however long it takes. It rejects with
 * `MOVE_STOPPED`, `MOVE_SUPERSEDED`, `MOVE_BLOCKED` or `ROBOT_LOST` if it ends otherwise.
 */
export interface ApiLimb<Joint extends string = string> {
  /** `provider/device`. */
  readonly handle: string;
  /** Moves the joints that are named, in degrees or millimetres. The others stay. */
  moveJoints(
    targets: Readonly<Partial<Record<Joint, number>>>,
    options?: ApiMoveOptions,
  ): Promise<ApiMove>;
  moveTip(target: ApiMoveTarget, options?: ApiMoveTipOptions): Promise<ApiMove>;
  /** Takes the tip in straight lines through `points`, without stopping at each. */
  moveThrough(points: readonly ApiMoveTarget[], options?: ApiMoveThroughOptions): Promise<ApiMove>;
  /** Brakes the limb, whoever moved it, and resolves at rest. No mode or lease refuses it. */
  stop(): Promise<void>;
}
