import type { LimbDescription, LinkDescription, Pose } from "@bowler-sdk/plugins";
import { checkJoints, jointPose, linkPose } from "./forward.js";
import { compose, IDENTITY, RADIANS } from "./pose.js";

/** A limb, prepared for being evaluated at many joint values. */
export class Chain {
  readonly #root: Pose;
  readonly #links: readonly { link: LinkDescription; end: Pose; start: Pose }[];
  #tip = IDENTITY;

  constructor(limb: LimbDescription, base: Pose) {
    this.#root = compose(base, limb.root);
    this.#links = limb.links.map((link) => ({ link, end: linkPose(link), start: IDENTITY }));
  }

  /** Takes up these joint values, and gives the tip. */
  moveTo(joints: readonly number[]): Pose {
    let frame = this.#root;
    let index = 0;
    for (const part of this.#links) {
      part.start = frame;
      frame = compose(compose(frame, jointPose(part.link, joints[index++] ?? 0)), part.end);
    }
    return (this.#tip = frame);
  }

  /** For each joint, the tip's motion (mm) and rotation (degrees) per degree or mm of that joint. */
  columns(): number[][] {
    return this.#links.map(({ link, start }) => {
      const { qw, qx, qy, qz } = start;
      const ax = 2 * (qx * qz + qw * qy);
      const ay = 2 * (qy * qz - qw * qx);
      const az = 1 - 2 * (qx * qx + qy * qy);
      if (link.kind === "tool") return [0, 0, 0, 0, 0, 0];
      if (link.kind === "prismatic") return [ax, ay, az, 0, 0, 0];
      const x = (this.#tip.x - start.x) * RADIANS;
      const y = (this.#tip.y - start.y) * RADIANS;
      const z = (this.#tip.z - start.z) * RADIANS;
      return [ay * z - az * y, az * x - ax * z, ax * y - ay * x, ax, ay, az];
    });
  }
}

/**
 * How the tip moves with each joint: six rows, with a column for each link. The rows are along x, y
 * and z in millimetres, then about them in degrees, per degree or millimetre of the joint.
 */
export function jacobian(
  limb: LimbDescription,
  joints: readonly number[],
  base: Pose = IDENTITY,
): number[][] {
  checkJoints(limb, joints);
  const chain = new Chain(limb, base);
  chain.moveTo(joints);
  const columns = chain.columns();
  return Array.from({ length: 6 }, (_, row) => columns.map((column) => column[row] ?? 0));
}
