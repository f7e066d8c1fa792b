import type { Pose } from "@bowler-sdk/plugins";
import { METRES } from "./units.js";

/** The bindings leave their typed arrays untyped. */
export function view(array: unknown): Float64Array {
  return array as Float64Array;
}

export function at(array: unknown, index: number): number {
  return view(array)[index] ?? NaN;
}

/** The pose of the free joint whose positions begin at `address`. */
export function poseAt(positions: unknown, address: number): Pose {
  const [x = 0, y = 0, z = 0, qw = 1, qx = 0, qy = 0, qz = 0] = view(positions).subarray(address);
  return { x: x / METRES, y: y / METRES, z: z / METRES, qw, qx, qy, qz };
}
