import type { DeviceDefinition, Measurement, SignalDefinition } from "@bowler-sdk/adpp";
import { OUTPUTS_TAG } from "../../../model/device.js";
import { Arrival } from "../motion/arrival.js";
import type { Joint } from "../motion/joint.js";
import type { Limb, Robot } from "../robot.js";
import { moveFunctions, UNITS } from "./move-functions.js";
import { answer, counted, coveringGoal, poseSignals, sensing } from "./shared.js";

export function limbDevice(robot: Robot, limb: Limb): DeviceDefinition {
  const { drive } = robot;
  const { joints } = limb;
  let tip = robot.tip(limb);
  // Until a board's joint is commanded or measured, its rest value is only a guess.
  const guessed = (
    value: number,
    isKnown: boolean,
    origin: string | undefined,
  ): Measurement<number> => (isKnown ? counted(value, origin) : { value, quality: "UNKNOWN" });
  const perJoint = <T>(make: (joint: Joint) => T): Record<string, T> =>
    Object.fromEntries(joints.map((joint) => [joint.link.name, make(joint)]));
  const underTip = robot.jointsUnder(limb);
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
          // As a reading, it stays until the loop has seen it.
          if (joint.fault) throw joint.fault;
          return { value: joint.target };
        },
      },
    ]);

  return {
    id: limb.description.name,
    type: "bowler.limb",
    tags: { [OUTPUTS_TAG]: joints.map(({ key }) => key).join(" "), ...coveringGoal(robot) },
    refresh() {
      tip = robot.tip(limb);
      isTipKnown = underTip.every(({ link, value }) => link.kind === "tool" || value !== undefined);
      tipOrigin = underTip.map(({ origin }) => origin).find(Boolean);
    },
    signals: {
      ...perJoint((joint): SignalDefinition => ({
        type: "double",
        unit: UNITS[joint.link.kind],
        read() {
          const { value } = joint;
          return guessed(value ?? joint.rest, value !== undefined, joint.origin);
        },
      })),
      ...Object.fromEntries(targets),
      ...poseSignals("tip_", (part) => guessed(tip[part], isTipKnown, tipOrigin)),
      moving: {
        type: "bool",
        read() {
          const pending = arrivals.filter((arrival) => arrival.isPending(robot.clock.now()));
          return limb.motion.isMoving || pending.length > 0;
        },
      },
    },
    functions: { ...moveFunctions(robot, limb), ...(targets.length > 0 && sensing(drive)) },
    safeState: () => answer(robot.makeLimbSafe(limb)),
  };
}
