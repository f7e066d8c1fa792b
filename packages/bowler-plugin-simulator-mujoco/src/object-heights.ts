// Where objects and their ground start.
import type { Pose } from "@bowler-sdk/plugins";
import { reachAlong } from "./extent.js";
import type { ObjectOptions, Primitive } from "./read-objects.js";

/** The height of a ground for these objects: 0, unless the middle of one is below that. */
export function groundUnder(objects: readonly ObjectOptions[]): number {
  const shapes = objects.map(({ shape }) => shape);
  return shapes.some(({ pose }) => pose.z < 0) ? Math.min(...shapes.map(bottomOf)) : 0;
}

/** An object that started inside the ground would be thrown out of it. */
export function startOf({ shape, isFixed }: ObjectOptions, groundZ = -Infinity): Pose {
  const lift = isFixed ? 0 : Math.max(0, groundZ - bottomOf(shape));
  return { ...shape.pose, z: shape.pose.z + lift };
}

function bottomOf(shape: Primitive): number {
  return -reachAlong(shape, { x: 0, y: 0, z: -1 });
}
