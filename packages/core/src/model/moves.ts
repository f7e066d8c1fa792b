// How a limb tells of its moves, for whoever waits for one.

export const LIMB_TYPE = "bowler.limb";

/** What has become of a move. Every state but `moving` is final. */
export type MoveState = "moving" | "arrived" | "superseded" | "stopped" | "blocked";

/**
 * A limb's signal that is read only on request: a JSON list of {@link MoveRecord}. It has every move
 * that is under way, and the latest of those that have ended.
 */
export const MOVE_HISTORY = "move_history";

/**
 * A limb's function that brakes it to rest. Given a `move_id`, it does so only if that move is still
 * under way. The move stays `moving` until the limb is at rest, and is then `stopped`.
 */
export const STOP_MOVE = "stop_move";

export interface MoveRecord {
  /** Counts from 1 for each limb, and starts again when the robot is loaded again. */
  readonly id: number;
  readonly state: MoveState;
  /** Why it did not arrive, such as `elbow stands at 13.0, short of 90`. */
  readonly reason?: string;
  /** Whether it was `stopped` because the hardware was lost. */
  readonly lost?: boolean;
}
