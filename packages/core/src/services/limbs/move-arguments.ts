// Turns the targets and options of a move into the arguments of a limb's functions.
import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { isMapping } from "../../base/files/document.js";
import { didYouMean, nearest } from "../../base/files/nearest.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { checkTarget, type TipTarget } from "../../robot/kinematics/target.js";
import type { MoveThroughOptions, MoveTipOptions } from "./types.js";

export type Arguments = Readonly<Record<string, unknown>>;

/** The argument that each option becomes. */
const ARGUMENT_OF = {
  durationMs: "duration_ms",
  path: "path",
  speed: "speed",
  frame: "frame",
  allowFlip: "allow_flip",
  blend: "blend",
} as const satisfies Partial<Record<keyof (MoveTipOptions & MoveThroughOptions), string>>;

const OPTIONS_OF = {
  moveJoints: ["durationMs"],
  moveTip: ["durationMs", "path", "speed", "frame", "allowFlip"],
  moveThrough: ["durationMs", "speed", "frame", "blend"],
} as const;

export type MoveMethod = keyof typeof OPTIONS_OF;

/** Refuses every key that `method` does not take: a `speed` that was ignored would move too fast. */
export function optionArguments(method: MoveMethod, options: object): Arguments {
  const known = [...OPTIONS_OF[method], "signal", "lease"];
  checkOptionKeys(method, options, Object.fromEntries(known.map((key) => [key, true])));
  const given = options as Arguments;
  const unknown = Object.keys(given).find(
    (key) => !known.includes(key) && given[key] !== undefined,
  );
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, known) || `; it takes ${known.join(", ")}`;
    throw invalid(`${method} has no option "${unknown}"${hint}`);
  }
  return withoutUnset(
    Object.fromEntries(OPTIONS_OF[method].map((key) => [ARGUMENT_OF[key], given[key]])),
  );
}

/** The arguments of `set_joints`. `others` are those that the options gave. */
export function jointArguments(targets: unknown, others: Arguments): Arguments {
  if (isMapping(targets)) return { ...targets, ...others };
  throw invalid(`moveJoints takes its targets by joint name, found ${describeFound(targets)}`);
}

/** The arguments of `move_tip`. */
export function tipArguments(target: unknown, others: Arguments): Arguments {
  const { approach = [], ...pose } = readTarget(target, others);
  const [approach_x, approach_y, approach_z] = approach;
  return { ...others, ...withoutUnset({ ...pose, approach_x, approach_y, approach_z }) };
}

/** The arguments of `move_through`. */
export function waypointArguments(points: unknown, others: Arguments): Arguments {
  if (!Array.isArray(points))
    throw invalid(`moveThrough takes a list of points, found ${describeFound(points)}`);
  const waypoints = Array.from(points, (point: unknown, index) => {
    try {
      return readTarget(point, others);
    } catch (cause) {
      throw invalid(`points[${index}]: ${(cause as Error).message}`);
    }
  });
  return { ...others, waypoints: JSON.stringify(waypoints) };
}

/** The part of a record that is a target. */
function readTarget(given: unknown, others: Arguments): TipTarget {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw invalid(`a target is an object with x, y and z, found ${describeFound(given)}`);
  const { x, y, z, qw, qx, qy, qz, approach } = given as TipTarget;
  const target = { x, y, z, qw, qx, qy, qz, approach };
  for (const [key, value] of Object.entries(given)) refuseIgnoredKey(key, value, others);
  checkTarget({ ...given, ...target });
  return withoutUnset(target) as unknown as TipTarget;
}

/** A larger record's other keys pass, but not one that was surely meant to shape the move. */
function refuseIgnoredKey(key: string, value: unknown, others: Arguments): void {
  if (value === undefined || key === "approach") return;
  if (nearest(key, ["approach"]))
    throw invalid(`a target has no "${key}"; give where the tool points as approach: [x, y, z]`);
  const [option, argument = ""] =
    Object.entries(ARGUMENT_OF).find((names) => names.includes(key)) ?? [];
  const inForce = others[argument] ?? (key === "frame" ? "world" : undefined);
  if (option !== undefined && value !== inForce)
    throw invalid(`a target has no "${key}"; give ${option} among the options of the move`);
}

function withoutUnset(values: Arguments): Arguments {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined && value !== null),
  );
}

function invalid(problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", problem);
}
