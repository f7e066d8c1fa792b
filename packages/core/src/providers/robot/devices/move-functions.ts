import { AdppError, type ArgDefinition, type DeviceDefinition } from "@bowler-sdk/adpp";
import { STOP_MOVE } from "../../../model/moves.js";
import { boundsOf } from "../../../robot/joint-mapping.js";
import { checkTarget } from "../../../robot/kinematics/target.js";
import type { Joint } from "../motion/joint.js";
import type { Limb } from "../motion/limb.js";
import type { StartedMove } from "../motion/limb-motion.js";
import type { Frame, WaypointMove } from "../motion/tip-moves.js";
import type { Robot } from "../robot.js";
import { withAdppStatus, LOOP_MODES } from "./device-parts.js";
import { DURATION, parseWaypoints, targetIn, TIP_ARGS, WAYPOINT_ARGS } from "./move-arguments.js";

const UNITS = { revolute: "deg", prismatic: "mm", tool: "" };

export const MOVE_RESULTS = {
  duration_ms: { type: "double", unit: "ms", description: "The time that the move will take" },
  move_id: { type: "uint64", description: "Names the move in its limb's signals" },
  unknown_start: {
    type: "string",
    description: "The joints whose position was unknown, and which jump to their targets",
    optional: true,
  },
} as const;

type Args = Readonly<Record<string, unknown>>;
type Functions = NonNullable<DeviceDefinition["functions"]>;

/** `set_joints` and `move_tip`. Both answer once the move has begun. */
export function moveFunctions(robot: Robot, limb: Limb): Functions {
  const driven = limb.joints.filter(({ isDriven }) => isDriven);
  if (driven.length === 0) return {};
  const common = { allowedModes: modesOf(limb), results: MOVE_RESULTS };
  return {
    set_joints: {
      ...common,
      description: "Move the joints that are named; the others stay",
      args: {
        ...Object.fromEntries(driven.map((joint) => [joint.link.name, jointArgument(joint)])),
        duration_ms: DURATION,
      },
      run(args) {
        const durationMs = args.duration_ms as number | undefined;
        const targets = targetsOf(driven, args);
        return report(() => robot.moves.moveJoints(limb, { targets, durationMs }));
      },
    },
    move_tip: {
      ...common,
      description: "Move the tip to a position or, with a quaternion or an approach, to a pose",
      args: TIP_ARGS,
      run: (args) =>
        report(() => {
          const [target, pace] = [targetIn(args), paceOf(args)];
          return args.path === "line"
            ? robot.tipMoves.alongLines(limb, { ...pace, waypoints: [checkTarget(target)] })
            : robot.tipMoves.byJoints(limb, { ...pace, target, allowFlip: !!args.allow_flip });
        }),
    },
  };
}

/** `move_through` and `stop_move`. */
export function furtherMoveFunctions(robot: Robot, limb: Limb): Functions {
  if (!limb.joints.some(({ isDriven }) => isDriven)) return {};
  return {
    move_through: {
      description: "Move the tip along straight lines through waypoints, without stopping at each",
      allowedModes: modesOf(limb),
      args: WAYPOINT_ARGS,
      results: MOVE_RESULTS,
      run: (args) =>
        report(() =>
          robot.tipMoves.alongLines(limb, {
            ...paceOf(args),
            waypoints: parseWaypoints(String(args.waypoints)),
            blend: args.blend as number | undefined,
          }),
        ),
    },
    [STOP_MOVE]: {
      description: "Brake to rest within the joints' limits",
      args: {
        move_id: { type: "uint64", optional: true, description: "Only if this move is under way" },
      },
      results: {
        last_move_id: { type: "uint64", description: "The latest move that began before this" },
      },
      async run({ move_id: id }) {
        const moveId = id === undefined ? undefined : Number(id);
        const { id: lastId } = limb.motion.moves.latest;
        await withAdppStatus(limb.motion.brake(`${STOP_MOVE} was called`, moveId));
        return { last_move_id: lastId };
      },
    },
  };
}

export function resultsOf({ id, durationMs, jumping }: StartedMove): object {
  const names = jumping.map(({ link }) => link.name).join(" ");
  return { duration_ms: durationMs, move_id: id, unknown_start: names || undefined };
}

export function unitOf({ link }: Joint): string {
  return UNITS[link.jaw?.kind ?? link.kind];
}

function report(start: () => Promise<StartedMove>): Promise<object> {
  const answer = async (): Promise<object> => resultsOf(await start());
  return withAdppStatus(answer());
}

function modesOf({ joints }: Limb): string[] | undefined {
  return joints.some(({ isDriven, isRegulated }) => isDriven && isRegulated)
    ? LOOP_MODES
    : undefined;
}

function paceOf(args: Args): Omit<WaypointMove, "waypoints"> {
  return {
    frame: (args.frame ?? "world") as Frame,
    speed: args.speed as number | undefined,
    durationMs: args.duration_ms as number | undefined,
  };
}

function jointArgument(joint: Joint): ArgDefinition {
  return { type: "double", unit: unitOf(joint), optional: true, ...boundsOf(joint.limits) };
}

function targetsOf(joints: readonly Joint[], args: Args): Map<Joint, number> {
  const targets = new Map<Joint, number>();
  for (const joint of joints) {
    const value = args[joint.link.name];
    if (typeof value === "number") targets.set(joint, value);
  }
  if (targets.size > 0) return targets;
  const names = joints.map(({ link }) => link.name).join(", ");
  throw new AdppError("INVALID_ARGUMENT", `set_joints needs at least one of ${names}`);
}
