// The way of a tip through waypoints: straight legs, joined by rounded corners.
import type { Pose, Vector } from "@bowler-sdk/plugins";
import { distance, RADIANS } from "@bowler-sdk/plugins/geometry";
import { BowlerError } from "../../base/errors.js";
import { turnToGoal, type CheckedTarget } from "../kinematics/target.js";
import { degreesOf, scaled, turned } from "../kinematics/turns.js";

/** A waypoint this near the one before is left out. */
const SHORTEST_LEG = 1e-3;
/** The most that a corner takes of a leg, so that two corners never meet. */
const CORNER_SHARE = 0.45;

/**
 * Progress along a path is in millimetres. On a leg where the tip turns by more degrees than it
 * moves millimetres, it is in those degrees.
 */
interface Leg {
  readonly start: Pose;
  readonly from: number;
  readonly length: number;
  /** For each unit of progress. */
  readonly shift: Vector;
  readonly turn: Vector;
}

/** The straight part of a leg, or a corner. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly isCorner: boolean;
  /** How far the tip turns on the legs that it is part of. */
  readonly turnDeg: number;
  goalAt(progress: number): CheckedTarget;
}

/**
 * Each corner misses its waypoint by at most `blend`. A waypoint with no orientation keeps the one
 * before, unless none has any. There are no stretches if the tip is at every waypoint already.
 */
export function tipPath(
  start: Pose,
  waypoints: readonly CheckedTarget[],
  blend: number,
): Stretch[] {
  const fixes = fixesOf(waypoints);
  const legs = legsOf(start, waypoints);
  const stretches: Stretch[] = [];
  for (const [index, leg] of legs.entries()) {
    const next = legs[index + 1];
    const corner = next && cornerBetween(leg, next, blend, fixes);
    stretches.push({
      from: stretches.at(-1)?.to ?? 0,
      to: corner?.from ?? leg.from + leg.length,
      isCorner: false,
      turnDeg: turnOf(leg),
      goalAt: (progress) => ({ pose: advance(leg.start, leg, progress - leg.from), fixes }),
    });
    if (corner) stretches.push(corner);
  }
  return stretches;
}

function fixesOf(waypoints: readonly CheckedTarget[]): CheckedTarget["fixes"] {
  const kinds = new Set(waypoints.map(({ fixes }) => fixes));
  if (!kinds.has("approach")) return kinds.has("pose") ? "pose" : "position";
  if (!kinds.has("pose")) return "approach";
  throw new BowlerError("INVALID_ARGUMENT", "waypoints take approach or quaternions, but not both");
}

function legsOf(first: Pose, waypoints: readonly CheckedTarget[]): Leg[] {
  const legs: Leg[] = [];
  let [start, from] = [first, 0];
  for (const waypoint of waypoints) {
    const { pose } = waypoint;
    const turn = turnToGoal(start, waypoint);
    const length = Math.max(distance(start, pose), degreesOf(turn));
    if (length < SHORTEST_LEG) continue;
    const shift = { x: pose.x - start.x, y: pose.y - start.y, z: pose.z - start.z };
    const rates = { shift: scaled(shift, 1 / length), turn: scaled(turn, 1 / length) };
    legs.push({ start, from, length, ...rates });
    start = advance(start, rates, length);
    from += length;
  }
  return legs;
}

/** The next leg begins before this one has ended, along two cubics, so the acceleration is continuous. */
function cornerBetween(leg: Leg, next: Leg, blend: number, fixes: CheckedTarget["fixes"]): Stretch {
  const bend = Math.hypot(distance(leg.shift, next.shift), distance(leg.turn, next.turn) / RADIANS);
  const half = Math.min((6 * blend) / bend, CORNER_SHARE * Math.min(leg.length, next.length));
  return {
    from: next.from - half,
    to: next.from + half,
    isCorner: true,
    turnDeg: turnOf(leg) + turnOf(next),
    goalAt(progress) {
      const past = progress - next.from;
      const onNext = Math.max(0, past) + (half - Math.abs(past)) ** 3 / (6 * half * half);
      const onLeg = leg.length + past - onNext;
      return { pose: advance(advance(leg.start, leg, onLeg), next, onNext), fixes };
    },
  };
}

function advance(pose: Pose, { shift, turn }: Pick<Leg, "shift" | "turn">, progress: number): Pose {
  const { x, y, z } = scaled(shift, progress);
  return { ...turned(pose, scaled(turn, progress)), x: pose.x + x, y: pose.y + y, z: pose.z + z };
}

function turnOf({ turn, length }: Leg): number {
  return degreesOf(turn) * length;
}
