// Where objects and their ground start.
import type { Pose } from "@bowler-sdk/plugins";
import { invert, rotate } from "@bowler-sdk/plugins/geometry";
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
  const up = rotate(invert(shape.pose), { x: 0, y: 0, z: 1 });
  const [x, y, z] = [Math.abs(up.x), Math.abs(up.y), Math.abs(up.z)];
  switch (shape.kind) {
    case "box":
      return shape.pose.z - (x * shape.size.x + y * shape.size.y + z * shape.size.z) / 2;
    case "sphere":
      return shape.pose.z - shape.radius;
    case "cylinder":
      return shape.pose.z - (z * shape.length) / 2 - Math.hypot(x, y) * shape.radius;
    case "capsule":
      return shape.pose.z - (z * shape.length) / 2 - shape.radius;
  }
}
