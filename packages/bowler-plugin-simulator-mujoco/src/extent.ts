import type { Shape, Vector } from "@bowler-sdk/plugins";
import { invert, rotate } from "@bowler-sdk/plugins/geometry";

/** How far a shape reaches along a direction of length 1. `corners` are those of a mesh. */
export function reachAlong(shape: Shape, way: Vector, corners: ArrayLike<number> = []): number {
  const middle = shape.pose.x * way.x + shape.pose.y * way.y + shape.pose.z * way.z;
  return middle + fromMiddle(shape, rotate(invert(shape.pose), way), corners);
}

function fromMiddle(shape: Shape, way: Vector, corners: ArrayLike<number>): number {
  const [x, y, z] = [Math.abs(way.x), Math.abs(way.y), Math.abs(way.z)];
  switch (shape.kind) {
    case "box":
      return (x * shape.size.x + y * shape.size.y + z * shape.size.z) / 2;
    case "sphere":
      return shape.radius;
    case "cylinder":
      return (z * shape.length) / 2 + Math.hypot(x, y) * shape.radius;
    case "capsule":
      return (z * shape.length) / 2 + shape.radius;
    case "mesh": {
      const at = (index: number): number => corners[index] ?? 0;
      let reach = -Infinity;
      for (let index = 0; index < corners.length; index += 3)
        reach = Math.max(reach, at(index) * way.x + at(index + 1) * way.y + at(index + 2) * way.z);
      return reach;
    }
  }
}
