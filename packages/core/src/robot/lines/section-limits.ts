// How fast progress along each stretch of a path may be, so that no joint passes a limit.
//
// With q a joint's value as a function of progress, and v, a and j those of the progress, the joint
// has the speed q′v, the acceleration q″v² + q′a, and the jerk q‴v³ + 3q″va + q′j.
import type { LimbDescription } from "@bowler-sdk/plugins";
import { BowlerError } from "../../base/errors.js";
import { describePoint } from "../kinematics/target.js";
import type { MotionLimits } from "../trajectory/types.js";
import { placeOf, type JointPath, type Piece } from "./joint-path.js";
import type { Stretch } from "./tip-path.js";

/** The share of a limit that a steady speed may use up. The rest is for changing the speed. */
const STEADY_SHARE = 0.75;
/** Keeps the arithmetic finite on a stretch where no limited joint moves. */
const MAX_ACCELERATION = 1e7;
const SPEED_SLACK = 1 + 1e-9;

export interface Section extends MotionLimits {
  readonly from: number;
  readonly to: number;
}

export interface Pace {
  /** Of progress, each second. */
  readonly speed: number;
  /** Whether a line that the joints are too slow for is refused, rather than slowed. */
  readonly isRequired: boolean;
}

/** The largest of a joint's first three derivatives on a stretch, and its limits. */
interface Demand extends MotionLimits {
  first: number;
  second: number;
  third: number;
}

export function* sectionSteps(
  limb: LimbDescription,
  path: JointPath,
  limits: readonly MotionLimits[],
  pace: Pace,
): Generator<undefined, Section[]> {
  const demands = new Map<Stretch, Demand[]>();
  let slowest: { speed: number; joint: number; piece: Piece } | undefined;
  for (const [index, piece] of path.pieces.entries()) {
    yield;
    const { stretch } = piece;
    const own =
      demands.get(stretch) ?? limits.map((of) => ({ ...of, first: 0, second: 0, third: 0 }));
    demands.set(stretch, own);
    for (const [joint, demand] of own.entries()) {
      const [first = 0, second = 0, third = 0] = path.splines[joint]?.boundsIn(index) ?? [];
      demand.first = Math.max(demand.first, first);
      demand.second = Math.max(demand.second, second);
      demand.third = Math.max(demand.third, third);
      const speed = demand.maxSpeed / first;
      if (!stretch.isCorner && speed < (slowest?.speed ?? Infinity))
        slowest = { speed, joint, piece };
    }
  }
  if (pace.isRequired && slowest && slowest.speed * SPEED_SLACK < pace.speed) {
    const { pose } = slowest.piece.stretch.goalAt(slowest.piece.to);
    const joint = limb.links[slowest.joint]?.name;
    const maxSpeed = roundedDown(slowest.speed);
    const message = `${limb.name}/${joint} is too slow for ${pace.speed} mm/s at ${describePoint(pose)}; this line allows ${maxSpeed} mm/s`;
    const details = { ...placeOf(pose, joint), maxSpeed };
    throw new BowlerError("PATH_TOO_FAST", message, { details });
  }
  return [...demands].map(([{ from, to }, own]) => ({ from, to, ...limitsFor(own, pace.speed) }));
}

function limitsFor(demands: readonly Demand[], wanted: number): MotionLimits {
  const least = (limitOf: (demand: Demand) => number): number => Math.min(...demands.map(limitOf));
  const speed = Math.min(
    wanted,
    least(({ maxSpeed, first }) => maxSpeed / first),
    least(({ maxAcceleration, second }) => Math.sqrt((STEADY_SHARE * maxAcceleration) / second)),
    least(({ maxJerk, third }) => Math.cbrt((STEADY_SHARE * maxJerk) / third)),
  );
  if (least(({ maxAcceleration }) => maxAcceleration) === Infinity)
    return { maxSpeed: speed, maxAcceleration: Infinity, maxJerk: Infinity };
  const spareJerk = ({ maxJerk, third }: Demand): number => maxJerk - third * speed ** 3;
  const acceleration = Math.min(
    MAX_ACCELERATION,
    least(({ maxAcceleration, first, second }) => (maxAcceleration - second * speed ** 2) / first),
    least((demand) => spareJerk(demand) / (6 * demand.second * speed)),
  );
  const jerk = least(
    (demand) => (spareJerk(demand) - 3 * demand.second * speed * acceleration) / demand.first,
  );
  return { maxSpeed: speed, maxAcceleration: acceleration, maxJerk: jerk };
}

/** To three digits, so that a caller can ask for just this speed. */
function roundedDown(value: number): number {
  const step = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((Math.floor(value / step) * step).toPrecision(3));
}
