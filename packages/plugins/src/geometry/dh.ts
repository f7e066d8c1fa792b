import type { DhRow, LimbDescription, LinkDescription, Pose, Vector } from "../contracts/robot.js";
import { compose, IDENTITY, place, RADIANS } from "./pose.js";

/**
 * The motion of a joint, as a pose. Rz and Tz commute, so it can be applied before the first DH
 * row.
 */
export function jointPose({ kind }: Pick<LinkDescription, "kind">, value: number): Pose {
  const half = kind === "revolute" ? (value * RADIANS) / 2 : 0;
  const z = kind === "prismatic" ? value : 0;
  return { x: 0, y: 0, z, qw: Math.cos(half), qx: 0, qy: 0, qz: Math.sin(half) };
}

/** The end of a link, in the frame of its start. */
export function linkPose({ dh }: Pick<LinkDescription, "dh">): Pose {
  return dh.reduce((frame, row) => compose(frame, rowPose(row)), IDENTITY);
}

/** The end of the first `count` links of a limb that `base` carries. */
export function endOfLinks(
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

/** The corners of the line from a link's start to its end, along each `d` and `a`. */
export function linkPath({ dh }: Pick<LinkDescription, "dh">): Vector[] {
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
