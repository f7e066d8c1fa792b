import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { planProfiles, type Travel } from "./profiles.js";
import type { MotionState } from "./types.js";

/** One joint of {@link planTrajectory}, in degrees or millimetres, and seconds. */
export interface JointTravel {
  readonly position: number;
  /** How it is moving at the start. Both are 0 by default. */
  readonly speed?: number;
  readonly acceleration?: number;
  /** Where it comes to rest. */
  readonly target: number;
  /** These four are named as in a link's description. One that is left out does not bind. */
  readonly limits?: readonly [number, number];
  readonly maxSpeed?: number;
  readonly maxAcceleration?: number;
  readonly maxJerk?: number;
}

/** Options of {@link planTrajectory}. */
export interface TrajectoryOptions {
  /** The least time to take. The limits may make it longer. */
  readonly durationMs?: number;
}

/** What {@link planTrajectory} gives. */
export interface Trajectory {
  readonly durationMs: number;
  /** The state of each joint at a time from the start. After the end they rest at their targets. */
  at(timeMs: number): MotionState[];
}

const JOINT_KEYS = {
  position: true,
  speed: true,
  acceleration: true,
  target: true,
  limits: true,
  maxSpeed: true,
  maxAcceleration: true,
  maxJerk: true,
} as const;

/**
 * The quickest way for joints to reach their targets together and come to rest there. A joint with
 * no `maxAcceleration` goes at a constant speed.
 *
 * Throws `PATH_PAST_LIMIT` if a joint starts too fast to stop within its `limits`.
 *
 * @example
 * ```ts
 * import { planTrajectory } from "bowler-sdk/robot";
 *
 * const move = planTrajectory([
 *   { position: 0, target: 90, maxSpeed: 120, maxAcceleration: 400, maxJerk: 4000 },
 * ]);
 * console.log(move.durationMs, move.at(100)[0].speed);
 * ```
 */
export function planTrajectory(
  joints: readonly JointTravel[],
  options: TrajectoryOptions = {},
): Trajectory {
  checkOptionKeys("planTrajectory", options, { durationMs: true });
  const { durationMs: leastMs = 0 } = options;
  if (!(Number.isFinite(leastMs) && leastMs >= 0)) refuse("durationMs", "0 or more", leastMs);
  const { durationMs, travels } = planProfiles(joints.map(toTravel), leastMs);
  return {
    durationMs,
    at: (timeMs) => travels.map(([, profile]) => profile.at(Math.max(0, timeMs) / 1000)),
  };
}

function toTravel(joint: JointTravel, index: number): Travel {
  const name = `joint ${index}`;
  checkOptionKeys(name, joint, JOINT_KEYS);
  const { position, speed = 0, acceleration = 0, target } = joint;
  const { maxSpeed = Infinity, maxAcceleration = Infinity, maxJerk = Infinity } = joint;
  const { limits: range = [-Infinity, Infinity] } = joint;
  const from = { position, speed, acceleration };
  const limits = { maxSpeed, maxAcceleration, maxJerk };
  if (![position, speed, acceleration, target].every(Number.isFinite))
    refuseFirst(name, { ...from, target }, "a finite number", Number.isFinite);
  if (![maxSpeed, maxAcceleration, maxJerk].every(isPositive))
    refuseFirst(name, limits, "above 0", isPositive);
  if (maxJerk < Infinity && maxAcceleration === Infinity)
    refuse(`maxAcceleration of ${name}`, "given beside maxJerk", joint.maxAcceleration);
  if (!(target >= range[0] && target <= range[1]))
    refuse(`target of ${name}`, `from ${range[0]} to ${range[1]}`, target);
  return { name, from, target, range, limits };
}

function isPositive(value: unknown): boolean {
  return typeof value === "number" && value > 0;
}

function refuseFirst(
  joint: string,
  values: object,
  expected: string,
  isRight: (value: unknown) => boolean,
): void {
  for (const [key, value] of Object.entries(values))
    if (!isRight(value)) refuse(`${key} of ${joint}`, expected, value);
}

function refuse(what: string, expected: string, found: unknown): never {
  const message = `${what} must be ${expected}, found ${describeFound(found)}`;
  throw new BowlerError("INVALID_ARGUMENT", message);
}
