// A check places shapes thousands of times, and matrices do that several times faster than poses.
import type { Pose } from "@bowler-sdk/plugins";
import { Matrix4, Quaternion, Vector3 } from "three";

export function matrixOf({ x, y, z, qw, qx, qy, qz }: Pose): Matrix4 {
  return new Matrix4()
    .makeRotationFromQuaternion(new Quaternion(qx, qy, qz, qw))
    .setPosition(x, y, z);
}

export function positionOf(matrix: Matrix4): Vector3 {
  return new Vector3().setFromMatrixPosition(matrix);
}
