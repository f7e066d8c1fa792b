import type { DeviceDefinition, Measurement, SignalDefinition } from "@bowler-sdk/adpp";
import { LIMB_TYPE, MOVE_HISTORY } from "../../../model/moves.js";
import { actuatorsOf, joinOrigins, type Joint } from "../motion/joint.js";
import type { Limb } from "../motion/limb.js";
import type { Robot } from "../robot.js";
import type { PoseEstimate } from "../wheels/wheels.js";
import { furtherMoveFunctions, moveFunctions, unitOf } from "./move-functions.js";
import {
  withAdppStatus,
  withLaterFunctions,
  goalCoverageTag,
  holdFunctions,
  measured,
  outputsTag,
  poseSignals,
  senseFunction,
} from "./device-parts.js";

export function limbDevice(robot: Robot, limb: Limb): DeviceDefinition {
  const { drive } = robot;
  const { joints } = limb;
  let tip = robot.tip(limb);
  const perJoint = <T>(make: (joint: Joint) => T): Record<string, T> =>
    Object.fromEntries(joints.map((joint) => [joint.link.name, make(joint)]));
  const tipJoints = robot.jointsMovingTip(limb).filter(({ link }) => link.kind !== "tool");
  const isReleasable = robot.releasable(actuatorsOf(joints)).length > 0;
  let tipCertainty = certaintyOf(tipJoints);
  const targets = joints
    .filter(({ isRegulated }) => isRegulated)
    .map((joint): [string, SignalDefinition] => [
      `${joint.link.name}.target`,
      {
        type: "double",
        unit: unitOf(joint),
        description: "Where the joint's controller is to hold it; unknown while that is idle",
        read() {
          // Every read fails until the next safe state, so the control loop cannot miss the fault.
          if (joint.fault) throw joint.fault;
          return { value: joint.target };
        },
      },
    ]);

  const device: DeviceDefinition = {
    id: limb.description.name,
    type: LIMB_TYPE,
    tags: { ...outputsTag(joints), ...goalCoverageTag(robot) },
    refresh() {
      limb.motion.review();
      tip = robot.tip(limb);
      tipCertainty = carriedBy(robot.wheels?.estimate(), certaintyOf(tipJoints));
    },
    signals: {
      ...perJoint((joint): SignalDefinition => ({
        type: "double",
        unit: unitOf(joint),
        read: () => measurement(joint.value ?? joint.assumedValue, certaintyOf([joint])),
      })),
      ...Object.fromEntries(targets),
      ...poseSignals("tip_", (part) => measurement(withoutResidue(tip[part]), tipCertainty)),
      moving: {
        type: "bool",
        read: () =>
          limb.motion.isMoving ||
          joints.some(({ arrival }) => arrival.verdict(robot.clock.now()) === "pending"),
      },
      ...moveSignals(limb),
    },
    functions: {
      ...moveFunctions(robot, limb),
      ...(targets.length > 0 && senseFunction(drive)),
      ...(isReleasable && holdFunctions(robot, limb)),
    },
    safeState: () => withAdppStatus(robot.makePartSafe(limb)),
  };
  return withLaterFunctions(device, furtherMoveFunctions(robot, limb));
}

/** A robot file from before these signals may have a link with such a name, which keeps it. */
function moveSignals({ joints, motion }: Limb): Record<string, SignalDefinition> {
  const { moves } = motion;
  const signals: Record<string, SignalDefinition> = {
    move_id: { type: "uint64", description: "Of the latest move", read: () => moves.latest.id },
    move_state: {
      type: "string",
      description: "moving, arrived, superseded, stopped or blocked",
      read: () => moves.latest.state,
    },
    [MOVE_HISTORY]: {
      type: "string",
      description: "The moves under way and the latest others, as JSON",
      default: false,
      read: () => JSON.stringify(moves.records),
    },
  };
  const isFree = (id: string): boolean => !joints.some(({ link }) => link.name === id);
  return Object.fromEntries(Object.entries(signals).filter(([id]) => isFree(id)));
}

/** How far a value that is worked out from some joints can be trusted. */
interface Certainty {
  /** `guessed` is for a joint with no sensor that has not been commanded yet. */
  readonly state: "known" | "guessed" | "unread";
  readonly origin: string | undefined;
  readonly ageMs: number;
  readonly isFaulty?: boolean;
}

function certaintyOf(joints: readonly Joint[]): Certainty {
  const unknown = joints.filter(({ value }) => value === undefined);
  const isUnread = unknown.some((joint) => joint.mustBeMeasured || joint.leader?.mustBeMeasured);
  return {
    state: isUnread ? "unread" : unknown.length > 0 ? "guessed" : "known",
    origin: joinOrigins(joints.map(({ origin }) => origin)),
    ageMs: Math.max(0, ...joints.map(({ ageMs }) => ageMs)),
  };
}

/** A tip is given in the world frame, so it is no surer than the odometry. */
function carriedBy(body: PoseEstimate | undefined, joints: Certainty): Certainty {
  if (!body) return joints;
  const origin = joinOrigins([joints.origin, body.origin]);
  return { ...joints, origin, ageMs: Math.max(joints.ageMs, body.ageMs), isFaulty: body.isFaulty };
}

/** The cosine of a right angle is not quite 0 in doubles, which would put a tip at -5.2e-14 mm. */
function withoutResidue(value: number): number {
  return Math.abs(value) < 1e-12 ? 0 : value;
}

function measurement(value: number, certainty: Certainty): Measurement<number> {
  const { state } = certainty;
  if (state === "known") return measured(value, certainty);
  return { value: state === "guessed" ? value : undefined, quality: "UNKNOWN" };
}
