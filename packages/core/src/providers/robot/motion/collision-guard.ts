// What motion asks of whatever checks for collisions.
import type { Pose } from "@bowler-sdk/plugins";

/** Where the whole robot will be from now on. Between two rows, each joint moves evenly. */
export interface RobotPath {
  /** The limb whose move is asked for. */
  readonly limb: string;
  readonly bodyPose: Pose;
  /** The time of each row, from 0. There is only one row if the start is unknown: the end. */
  readonly timesMs: Float64Array;
  /** Row after row. A row has a value for each link of each limb, in the description's order. */
  readonly joints: Float64Array;
}

export interface CollisionGuard {
  /** Whether there is anything to check against just now. */
  readonly isActive: boolean;
  /** Rejects with `COLLISION` if the path would touch anything, and also if it cannot tell. */
  check(path: RobotPath): Promise<void>;
  /** `listener` is called, and awaited, each time that `check` has begun to use other obstacles. */
  onChange(listener: () => Promise<void>): void;
  /** The obstacles, as a JSON list. */
  readonly obstaclesJson: string;
  /** Adds or replaces one, from JSON that is spelled as in a robot file. Gives its name. */
  setObstacle(json: string): Promise<string>;
  removeObstacle(name: string): Promise<void>;
  close(): Promise<void>;
}
