import type { DeviceDefinition, Measurement, SignalDefinition } from "@bowler-sdk/adpp";
import { OUTPUTS_TAG } from "../../../model/device.js";
import { Arrival } from "../motion/arrival.js";
import type { Joint } from "../motion/joint.js";
import type { Limb, Robot } from "../robot.js";
import { moveFunctions, UNITS } from "./move-functions.js";
import {
  withAdppStatus,
  withOrigin,
  goalCoverageTag,
  poseSignals,
  senseFunction,
} from "./device-parts.js";

export function limbDevice(robot: Robot, limb: Limb): DeviceDefinition {
  const { drive } = robot;
  const { joints } = limb;
  let tip = robot.tip(limb);
  // On a board, the value of a joint is only a guess until it has been commanded or measured.
  const measurement = (
    value: number,
    isKnown: boolean,
    origin: string | undefined,
  ): Measurement<number> => (isKnown ? withOrigin(value, origin) : { value, quality: "UNKNOWN" });
  const perJoint = <T>(make: (joint: Joint) => T): Record<string, T> =>
    Object.fromEntries(joints.map((joint) => [joint.link.name, make(joint)]));
  const tipJoints = robot.jointsMovingTip(limb);
  const arrivals = joints.map((joint) => new Arrival(joint));
  let isTipKnown = false;
  let tipOrigin: string | undefined;
  const targets = joints
    .filter(({ isRegulated }) => isRegulated)
    .map((joint): [string, SignalDefinition] => [
      `${joint.link.name}.target`,
      {
        type: "double",
        unit: UNITS[joint.link.kind],
        description: "Where the joint's controller is to hold it; unknown while that is idle",
        read() {
          // Every read fails until the next safe state, so the control loop cannot miss the fault.
          if (joint.fault) throw joint.fault;
          return { value: joint.target };
        },
      },
    ]);

  return {
    id: limb.description.name,
    type: "bowler.limb",
    tags: { [OUTPUTS_TAG]: joints.map(({ key }) => key).join(" "), ...goalCoverageTag(robot) },
    refresh() {
      tip = robot.tip(limb);
      isTipKnown = tipJoints.every(
        ({ link, value }) => link.kind === "tool" || value !== undefined,
      );
      tipOrigin = tipJoints.map(({ origin }) => origin).find(Boolean);
    },
    signals: {
      ...perJoint((joint): SignalDefinition => ({
        type: "double",
        unit: UNITS[joint.link.kind],
        read() {
          const { value } = joint;
          return measurement(value ?? joint.assumedValue, value !== undefined, joint.origin);
        },
      })),
      ...Object.fromEntries(targets),
      ...poseSignals("tip_", (part) => measurement(tip[part], isTipKnown, tipOrigin)),
      moving: {
        type: "bool",
        read() {
          const pending = arrivals.filter((arrival) => arrival.isPending(robot.clock.now()));
          return limb.motion.isMoving || pending.length > 0;
        },
      },
    },
    functions: { ...moveFunctions(robot, limb), ...(targets.length > 0 && senseFunction(drive)) },
    safeState: () => withAdppStatus(robot.makeLimbSafe(limb)),
  };
}
