import type { DhRow, LimbDescription, LinkDescription, Pose } from "@bowler-sdk/plugins";
import type { RobotDescription, Vector } from "@bowler-sdk/plugins";
import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { isMapping } from "../../base/files/document.js";
import { checkLinkKinds, findLimb, findLink } from "../description-names.js";
import { canonical, compose, IDENTITY, place, RADIANS } from "./pose.js";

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
 * limb name too, and a limb that it leaves out has all its joints at 0.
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
  if (!isMapping(joints)) {
    const message = `tipPoses takes joint values by limb name, such as { arm: [0, 90] }; found ${describeFound(joints)}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const given = new Map(Object.entries(joints));
  for (const name of given.keys()) findLimb(robot, name);
  const jointsOf = ({ name, links }: LimbDescription): readonly number[] =>
    given.get(name) ?? links.map(() => 0);
  return Object.fromEntries(
    robot.limbs.map((limb) => [
      limb.name,
      tipPose(limb, jointsOf(limb), baseOf(limb, robot, jointsOf, robot.body.pose)),
    ]),
  );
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

function endOfLinks(
  limb: LimbDescription,
  joints: readonly number[],
  base: Pose,
  count: number,
): Pose {
  return limb.links
    .slice(0, count)
    .reduce(
      (frame, link, index) =>
        compose(compose(frame, jointPose(link, joints[index] ?? 0)), linkPose(link)),
      compose(base, limb.root),
    );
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

/**
 * The motion of a joint, as a pose. Rz and Tz commute, so it can be applied before the first DH
 * row.
 */
export function jointPose({ kind }: LinkDescription, value: number): Pose {
  const half = kind === "revolute" ? (value * RADIANS) / 2 : 0;
  const z = kind === "prismatic" ? value : 0;
  return { x: 0, y: 0, z, qw: Math.cos(half), qx: 0, qy: 0, qz: Math.sin(half) };
}

/** The end of a link, in the frame of its start. */
export function linkPose({ dh }: LinkDescription): Pose {
  return dh.reduce((frame, row) => compose(frame, rowPose(row)), IDENTITY);
}

/** The corners of the line from a link's start to its end, along each `d` and `a`. */
export function linkPath({ dh }: LinkDescription): Vector[] {
  const corners = [{ x: 0, y: 0, z: 0 }];
  let frame = IDENTITY;
  for (const row of dh) {
    if (row.d !== 0) corners.push(place(frame, { x: 0, y: 0, z: row.d }));
    frame = compose(frame, rowPose(row));
    if (row.a !== 0) corners.push({ x: frame.x, y: frame.y, z: frame.z });
  }
  return corners;
}

/** Rz(theta) · Tz(d) · Tx(a) · Rx(alpha) */
function rowPose({ d, theta, a, alpha }: DhRow): Pose {
  const [cz, sz] = [Math.cos((theta * RADIANS) / 2), Math.sin((theta * RADIANS) / 2)];
  const [cx, sx] = [Math.cos((alpha * RADIANS) / 2), Math.sin((alpha * RADIANS) / 2)];
  return {
    x: a * Math.cos(theta * RADIANS),
    y: a * Math.sin(theta * RADIANS),
    z: d,
    qw: cz * cx,
    qx: cz * sx,
    qy: sz * sx,
    qz: sz * cx,
  };
}
