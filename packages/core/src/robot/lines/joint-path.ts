// The joints along a tip's path. All of it is checked for reach, limits and singularities.
import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import { BowlerError, codeOf } from "../../base/errors.js";
import { solutionSteps } from "../kinematics/inverse.js";
import { describePoint, deviationOf, targetOf, type CheckedTarget } from "../kinematics/target.js";
import { PathFollower } from "./path-follower.js";
import { Spline } from "./spline.js";
import type { Stretch } from "./tip-path.js";

/** Half of what is promised, which leaves room for what happens between the checks. */
const TOLERANCE_MM = 0.05;
const TOLERANCE_DEG = 0.1;
/** An arm's joints usually move one to three times as far as its tip, in comparable units. */
const MAX_GEARING = 20;
const LIMIT_SLACK = 1e-6;
const KNOTS_PER_LENGTH = 100;
const LEAST_PIECES = 8;
const MAX_KNOTS = 50_000;
const REACH_PROBES = 8;

export interface PathRequest {
  readonly limb: LimbDescription;
  readonly base: Pose;
  readonly start: readonly number[];
  readonly stretches: readonly Stretch[];
}

/** The path between two neighbouring knots. */
export interface Piece {
  readonly stretch: Stretch;
  readonly from: number;
  readonly to: number;
}

export interface JointPath {
  readonly pieces: readonly Piece[];
  /** Each link's value as a function of progress. */
  readonly splines: readonly Spline[];
}

/** Works in short steps, so that the thread can handle a stop between them. */
export function* jointPathSteps(request: PathRequest): Generator<undefined, JointPath> {
  const { limb, base, start, stretches } = request;
  const follower = new PathFollower(limb, base, start, stretches[0]?.goalAt(0).fixes ?? "position");
  const pieces = piecesOf(stretches, follower.length / KNOTS_PER_LENGTH);
  const columns = start.map((value) => [value]);
  let joints = start;
  for (const piece of pieces) {
    yield;
    const { stretch, from, to } = piece;
    const goal = stretch.goalAt(to);
    const next = follower.step(joints, goal);
    const moved = deviationOf(stretch.goalAt(from).pose, goal);
    // Where a corner turns right back the tip stands still, and no ratio can be taken.
    const progress = stretch.isCorner ? { ...moved, distanceMm: to - from } : moved;
    const { index, ratio } = follower.gearing(joints, next, progress);
    const turnDeg = piece === pieces.at(-1) ? 0 : stretch.turnDeg;
    if (!(ratio <= MAX_GEARING && isOnPath(follower, next, goal, turnDeg)))
      yield* refuse(request, piece, joints, index);
    refuseIfPastLimit(limb, joints, next, goal);
    for (const [at, value] of next.entries()) columns[at]?.push(value);
    joints = next;
  }

  const knots = [0, ...pieces.map(({ to }) => to)];
  const splines: Spline[] = [];
  for (const values of columns) {
    yield;
    splines.push(new Spline(knots, values));
  }
  for (const piece of pieces) {
    yield;
    const { stretch, from, to } = piece;
    const between = splines.map((spline) => spline.at((from + to) / 2)[0]);
    if (!isOnPath(follower, between, stretch.goalAt((from + to) / 2), stretch.turnDeg))
      yield* refuse(request, piece, between, -1);
  }
  return { pieces, splines };
}

function piecesOf(stretches: readonly Stretch[], spacing: number): Piece[] {
  // An even number puts a knot in the middle of a corner, where its two cubics meet.
  const countOf = ({ from, to }: Stretch): number =>
    Math.max(LEAST_PIECES, 2 * Math.ceil((to - from) / spacing / 2));
  if (stretches.reduce((sum, stretch) => sum + countOf(stretch), 0) > MAX_KNOTS) {
    const length = (stretches.at(-1)?.to ?? 0).toFixed(0);
    const message = `a path of ${length} mm is too long for this limb to check in one move`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  return stretches.flatMap((stretch) => {
    const count = countOf(stretch);
    const knot = (index: number): number =>
      index === count ? stretch.to : stretch.from + ((stretch.to - stretch.from) * index) / count;
    return Array.from({ length: count }, (_, at) => ({
      stretch,
      from: knot(at),
      to: knot(at + 1),
    }));
  });
}

/** While its approach changes, an arm may have to turn the tool by another way than the shortest. */
function isOnPath(
  follower: PathFollower,
  joints: readonly number[],
  goal: CheckedTarget,
  turnDeg: number,
): boolean {
  const { distanceMm, angleDeg } = follower.deviationAt(joints, goal);
  const allowedDeg = TOLERANCE_DEG + (goal.fixes === "approach" ? turnDeg : 0);
  return distanceMm <= TOLERANCE_MM && angleDeg <= allowedDeg;
}

/** A joint that stands outside its limits may come back, but go no further out. */
function refuseIfPastLimit(
  limb: LimbDescription,
  before: readonly number[],
  joints: readonly number[],
  { pose }: CheckedTarget,
): void {
  for (const [index, { name, limits, mimic }] of limb.links.entries()) {
    if (!limits || mimic) continue;
    const excess = (value = 0): number => Math.max(0, limits[0] - value, value - limits[1]);
    const now = excess(joints[index]);
    if (now <= LIMIT_SLACK || now <= excess(before[index])) continue;
    const message = `on this line, ${limb.name}/${name} would pass its limits of ${limits.join(" to ")} at ${describePoint(pose)}`;
    throw new BowlerError("PATH_PAST_LIMIT", message, { details: placeOf(pose, name) });
  }
}

/** The edge of an arm's reach is a singularity too, so it is looked for first. */
function* refuse(
  { limb, base, stretches }: PathRequest,
  { stretch, to }: Piece,
  near: readonly number[],
  fastest: number,
): Generator<undefined, never> {
  const end = stretches.find(({ from, isCorner }) => !isCorner && from >= stretch.from) ?? stretch;
  for (let probe = REACH_PROBES; probe >= 0; probe--) {
    const progress = to + ((end.to - to) * probe) / REACH_PROBES;
    const goal = (progress > stretch.to ? end : stretch).goalAt(progress);
    const isTurning =
      goal.fixes === "approach" && end.turnDeg > TOLERANCE_DEG && probe < REACH_PROBES;
    try {
      yield* solutionSteps(limb, targetOf(isTurning ? { ...goal, fixes: "position" } : goal), {
        near,
        base,
      });
    } catch (error) {
      if (codeOf(error) !== "TARGET_UNREACHABLE" || probe === REACH_PROBES) throw error;
      const message = `this line leaves the reach of ${limb.name} at ${describePoint(goal.pose)}`;
      throw new BowlerError("TARGET_UNREACHABLE", message, { details: placeOf(goal.pose) });
    }
  }
  const { pose } = stretch.goalAt(to);
  const joint = limb.links[fastest]?.name;
  const message = `${limb.name} cannot follow this line at ${describePoint(pose)}, where it is too near a singularity; move by joints there`;
  throw new BowlerError("PATH_SINGULAR", message, { details: placeOf(pose, joint) });
}

/** The details of a refusal. */
export function placeOf({ x, y, z }: Pose, joint?: string): Record<string, unknown> {
  return { x, y, z, ...(joint !== undefined && { joint }) };
}
