import type { Pose } from "@bowler-sdk/plugins";
import type { MjData } from "@mujoco/mujoco";
import { METRES } from "./units.js";

/** The bindings leave their typed arrays untyped. */
export function view(array: unknown): Float64Array {
  return array as Float64Array;
}

export function at(array: unknown, index: number): number {
  return view(array)[index] ?? NaN;
}

/** The pose of a body, as of the last computation of the kinematics. */
export function bodyPoseOf({ xpos, xquat }: MjData, body: number): Pose {
  const position = view(xpos).subarray(3 * body, 3 * body + 3);
  return poseAt(Float64Array.of(...position, ...view(xquat).subarray(4 * body, 4 * body + 4)), 0);
}

/** The pose of the free joint whose positions begin at `address`. */
export function poseAt(positions: unknown, address: number): Pose {
  const [x = 0, y = 0, z = 0, qw = 1, qx = 0, qy = 0, qz = 0] = view(positions).subarray(address);
  return { x: x / METRES, y: y / METRES, z: z / METRES, qw, qx, qy, qz };
}
