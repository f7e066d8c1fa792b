// Rotations as vectors: the axis, times the angle in radians.
import type { Pose, Vector } from "@bowler-sdk/plugins";
import { compose, IDENTITY, RADIANS, rotate, turnZTo } from "@bowler-sdk/plugins/geometry";

export function zAxisOf({ qw, qx, qy, qz }: Pose): Vector {
  return { x: 2 * (qx * qz + qw * qy), y: 2 * (qy * qz - qw * qx), z: 1 - 2 * (qx * qx + qy * qy) };
}

export function degreesOf({ x, y, z }: Vector): number {
  return Math.hypot(x, y, z) / RADIANS;
}

export function scaled({ x, y, z }: Vector, factor: number): Vector {
  return { x: x * factor, y: y * factor, z: z * factor };
}

/** The shortest rotation from one unit vector to another. */
export function turnBetweenDirections(from: Vector, to: Vector): Vector {
  const x = from.y * to.z - from.z * to.y;
  const y = from.z * to.x - from.x * to.z;
  const z = from.x * to.y - from.y * to.x;
  const sine = Math.hypot(x, y, z);
  const cosine = from.x * to.x + from.y * to.y + from.z * to.z;
  if (sine > 1e-12) return scaled({ x, y, z }, Math.atan2(sine, cosine) / sine);
  // Between opposites, any axis across them will do.
  return rotate(turnZTo(from), { x: cosine < 0 ? Math.PI : 0, y: 0, z: 0 });
}

/** Turns a pose about its own origin. `turn` is in the frame that the pose is relative to. */
export function turned(pose: Pose, turn: Vector): Pose {
  const angle = Math.hypot(turn.x, turn.y, turn.z);
  if (angle === 0) return pose;
  const { x: qx, y: qy, z: qz } = scaled(turn, Math.sin(angle / 2) / angle);
  const rotation = { ...IDENTITY, qw: Math.cos(angle / 2), qx, qy, qz };
  return { ...compose(rotation, pose), x: pose.x, y: pose.y, z: pose.z };
}
