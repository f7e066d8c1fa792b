import type { LimbDescription, LinkDescription, Pose } from "@bowler-sdk/plugins";
import type { RobotDescription } from "@bowler-sdk/plugins";
import { canonical, endOfLinks, IDENTITY } from "@bowler-sdk/plugins/geometry";
import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { isMapping } from "../../base/files/document.js";
import { checkLinkKinds, findLimb, findLink } from "../description-names.js";

/**
 * Forward kinematics: the pose of a limb's tip, given one value for each link in degrees or
 * millimetres. `base` is the pose of whatever carries the limb. Without it, the result is relative
 * to that carrier.
 *
 * @example
 * ```ts
 * import { describeRobot, tipPose } from "bowler-sdk/robot";
 *
 * const [arm] = (await describeRobot("arm.robot.yaml")).limbs;
 * const { x, y, z } = tipPose(arm, [30, 45, -20]);
 * ```
 */
export function tipPose(
  limb: LimbDescription,
  joints: readonly number[],
  base: Pose = IDENTITY,
): Pose {
  checkJoints(limb, joints);
  return canonical(endOfLinks(limb, joints, base, limb.links.length));
}

/**
 * The pose of every limb's tip in the world frame, by limb name. `joints` holds joint values by
 * limb name too, and a limb that it leaves out has its joints at 0, or where their `mimic`
 * puts them.
 *
 * Throws `INVALID_ARGUMENT` for a name that is not a limb's.
 *
 * @example
 * ```ts
 * import { describeRobot, tipPoses } from "bowler-sdk/robot";
 *
 * const robot = await describeRobot("arm.robot.yaml");
 * const height = tipPoses(robot, { arm: [30, 45, -20] }).arm.z;
 * ```
 */
export function tipPoses(
  robot: RobotDescription,
  joints: Readonly<Record<string, readonly number[]>> = {},
): Record<string, Pose> {
  const jointsOf = jointsByLimb("tipPoses", robot, joints);
  return Object.fromEntries(
    robot.limbs.map((limb) => [
      limb.name,
      tipPose(limb, jointsOf(limb), baseOf(limb, robot, jointsOf, robot.body.pose)),
    ]),
  );
}

/** Gives each limb its values: those in `joints`, or else its resting ones. */
export function jointsByLimb(
  caller: string,
  robot: RobotDescription,
  joints: Readonly<Record<string, readonly number[]>>,
): (limb: LimbDescription) => readonly number[] {
  if (!isMapping(joints)) {
    const message = `${caller} takes joint values by limb name, such as { arm: [0, 90] }; found ${describeFound(joints)}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const given = new Map(Object.entries(joints));
  for (const name of given.keys()) findLimb(robot, name);
  const restingValue = ({ mimic }: LinkDescription): number => {
    if (!mimic) return 0;
    const leaders = findLimb(robot, mimic.limb);
    const leader = given.get(mimic.limb)?.[leaders.links.indexOf(findLink(leaders, mimic.link))];
    return mimic.multiplier * (leader ?? 0) + mimic.offset;
  };
  return ({ name, links }) => given.get(name) ?? links.map(restingValue);
}

/** The frame that carries a limb: `body`, or the end of the link that it is nested on. */
export function baseOf(
  { parent }: LimbDescription,
  robot: RobotDescription,
  jointsOf: (limb: LimbDescription) => readonly number[],
  body: Pose,
): Pose {
  if (!parent) return body;
  const carrier = findLimb(robot, parent.limb);
  const count = carrier.links.indexOf(findLink(carrier, parent.link)) + 1;
  return endOfLinks(carrier, jointsOf(carrier), baseOf(carrier, robot, jointsOf, body), count);
}

/** Throws `INVALID_ARGUMENT` unless each link is of a known kind and has a finite value. */
export function checkJoints(limb: LimbDescription, joints: readonly number[]): void {
  checkLinkKinds(limb);
  const { name, links } = limb;
  const given: unknown = joints;
  const isList = Array.isArray(given) || ArrayBuffer.isView(given);
  if (isList && joints.length === links.length && joints.every(Number.isFinite)) return;
  const found = isList ? `[${joints.join(", ")}]` : describeFound(given);
  const message = `${name} needs ${links.length} finite joint values, found ${found}`;
  throw new BowlerError("INVALID_ARGUMENT", message);
}
