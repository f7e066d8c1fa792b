import type { RobotPart } from "@bowler-sdk/plugins/geometry";

export type Shape = RobotPart["visuals"][number];
export type Pose = RobotPart["origin"];
export type Plane = { readonly kind: "plane" } & Pick<Shape, "pose" | "color">;

export const POSE_PARTS = ["x", "y", "z", "qw", "qx", "qy", "qz"] as const;

export function isSoundPose(pose: Partial<Pose>): pose is Pose {
  return POSE_PARTS.every((part) => Number.isFinite(pose[part]));
}

/** Whether it has every number that drawing it takes. It throws if whole keys are missing. */
export function isSoundShape(shape: Shape | Plane): boolean {
  const numbers = [...sizesOf(shape), ...(shape.color ?? [])];
  return isSoundPose(shape.pose) && numbers.every(Number.isFinite);
}

function sizesOf(shape: Shape | Plane): number[] {
  switch (shape.kind) {
    case "box":
    case "mesh": {
      const { x, y, z } = shape.kind === "box" ? shape.size : shape.scale;
      return [x, y, z];
    }
    case "sphere":
      return [shape.radius];
    case "cylinder":
    case "capsule":
      return [shape.radius, shape.length];
    case "plane":
      return [];
    default:
      return [NaN];
  }
}
