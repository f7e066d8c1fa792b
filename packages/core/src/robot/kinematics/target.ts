import type { Pose, Vector } from "@bowler-sdk/plugins";
import { distance, IDENTITY, turnBetween, turnZTo } from "@bowler-sdk/plugins/geometry";
import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { degreesOf, turnBetweenDirections, zAxisOf } from "./turns.js";

/**
 * Where a tip should be: a position in millimetres, or a full pose if it has a unit quaternion too.
 * A part of the quaternion that is left out is 0.
 */
export type TipTarget = Vector &
  Partial<Pose> & {
    /** In place of a quaternion: where the tip's z axis points, as x, y and z. It may roll about that. */
    readonly approach?: readonly number[];
  };

/** A target with a normalised quaternion. */
export interface CheckedTarget {
  readonly pose: Pose;
  /** How much of `pose` counts. `approach` is the position and the z axis. */
  readonly fixes: "position" | "approach" | "pose";
}

/** How far a tip is from its target. */
export interface Deviation {
  readonly distanceMm: number;
  readonly angleDeg: number;
}

/** Beyond this, squares of distances lose the precision that a solution needs. */
const MAX_COORDINATE_MM = 1e9;

/** A quaternion's length may be this far from 1, since people round its parts. */
const LENGTH_TOLERANCE = 0.05;
/** A part that is given alone can only be 1 or -1, which need no rounding. */
const SINGLE_PART_TOLERANCE = 1e-3;
/** Keys that try to say how the tip is turned. Other keys pass, since a target may be a larger record. */
const ORIENTATION_KEY =
  /^(q[_-]?[wxyz0-3]|[wxyz]q|w|quat(ernion)?|orientation|rotation|roll|pitch|yaw|r[xyz]|approach[_-]?[xyz])$/i;
const QUATERNION_KEY = /^q[wxyz]$/;

export function checkTarget(target: TipTarget): CheckedTarget {
  const { x, y, z, qw, qx, qy, qz } = target;
  if (
    ![x, y, z].every((value) => typeof value === "number" && Math.abs(value) <= MAX_COORDINATE_MM)
  ) {
    const message = `x, y and z must be numbers within ±${MAX_COORDINATE_MM} mm, found ${x}, ${y} and ${z}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const parts: unknown[] = [qw, qx, qy, qz];
  const partCount = parts.filter((part) => part !== undefined && part !== null).length;
  if (partCount < 4) refuseOtherOrientation(target);
  const approach: unknown = target.approach ?? undefined;
  if (approach !== undefined) {
    if (partCount === 0) return { pose: { ...poseFacing(approach), x, y, z }, fixes: "approach" };
    throw new BowlerError("INVALID_ARGUMENT", "give approach or a quaternion, but not both");
  }
  if (partCount === 0) return { pose: { ...IDENTITY, x, y, z }, fixes: "position" };
  const norm = Math.hypot(qw ?? 0, qx ?? 0, qy ?? 0, qz ?? 0);
  if (!(Math.abs(norm - 1) < (partCount === 1 ? SINGLE_PART_TOLERANCE : LENGTH_TOLERANCE))) {
    const message = `qw, qx, qy and qz must be a unit quaternion; its length is ${norm}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const unit = (part = 0): number => part / norm;
  return {
    pose: { x, y, z, qw: unit(qw), qx: unit(qx), qy: unit(qy), qz: unit(qz) },
    fixes: "pose",
  };
}

/** The reverse of `checkTarget`. */
export function targetOf({ pose, fixes }: CheckedTarget): TipTarget {
  if (fixes === "pose") return pose;
  const { x, y, z } = pose;
  if (fixes === "position") return { x, y, z };
  const facing = zAxisOf(pose);
  return { x, y, z, approach: [facing.x, facing.y, facing.z] };
}

function poseFacing(approach: unknown): Pose {
  const isTriple = Array.isArray(approach) && approach.length === 3;
  const [x = NaN, y = NaN, z = NaN] = isTriple ? (approach as number[]) : [];
  if ([x, y, z].every(Number.isFinite) && Math.hypot(x, y, z) > 0) return turnZTo({ x, y, z });
  const found = Array.isArray(approach) ? `[${approach.join(", ")}]` : describeFound(approach);
  const message = `approach must be a direction, such as [0, 0, -1]; found ${found}`;
  throw new BowlerError("INVALID_ARGUMENT", message);
}

/** Ignoring such a key would put the tip in the right place, but turned the wrong way. */
function refuseOtherOrientation(target: TipTarget): void {
  const key = Object.keys(target).find(
    (key) => ORIENTATION_KEY.test(key) && !QUATERNION_KEY.test(key),
  );
  if (key === undefined) return;
  const message = `a target has no "${key}"; give its orientation as qw, qx, qy and qz, or as approach: [x, y, z]`;
  throw new BowlerError("INVALID_ARGUMENT", message);
}

/** The shortest rotation that would turn `tip` as `goal` asks. */
export function turnToGoal(tip: Pose, { pose, fixes }: CheckedTarget): Vector {
  if (fixes === "position") return { x: 0, y: 0, z: 0 };
  if (fixes === "pose") return turnBetween(tip, pose);
  return turnBetweenDirections(zAxisOf(tip), zAxisOf(pose));
}

export function deviationOf(tip: Pose, goal: CheckedTarget): Deviation {
  return { distanceMm: distance(tip, goal.pose), angleDeg: degreesOf(turnToGoal(tip, goal)) };
}

/** A point for a message. */
export function describePoint({ x, y, z }: Vector, digits = 1): string {
  return `(${[x, y, z].map((value) => Number(value.toFixed(digits))).join(", ")})`;
}

/** `tolerance` is in millimetres and in degrees. */
export function isWithin({ distanceMm, angleDeg }: Deviation, tolerance: number): boolean {
  return distanceMm <= tolerance && angleDeg <= tolerance;
}

export function unreachableError(
  limb: string,
  { pose, fixes }: CheckedTarget,
  deviation: Deviation,
): BowlerError {
  const rounded = (value: number): number => Number(value.toFixed(3));
  const off = `${rounded(deviation.distanceMm)} mm${fixes !== "position" ? ` and ${rounded(deviation.angleDeg)}°` : ""}`;
  const message = `${limb} cannot reach ${describePoint(pose, 3)}: the nearest pose found is ${off} away`;
  return new BowlerError("TARGET_UNREACHABLE", message, { details: { ...deviation } });
}
