import type { Pose, RobotDescription, Shape } from "../contracts/robot.js";
import type { SceneObject } from "../contracts/simulator.js";
import { demand, demandDistinct } from "./rule.js";

export function demandSoundObjects(
  objects: readonly SceneObject[],
  { limbs, resources }: RobotDescription,
): void {
  const names = [...limbs, ...resources, ...objects].map(({ name }) => name);
  demandDistinct("the name", ["body", "board", ...names]);
  for (const object of objects) {
    const { name, shapes } = object;
    demand(/^[A-Za-z0-9][\w.-]{0,63}$/.test(name), `"${name}" cannot be the id of a device`);
    demandPose(`the pose of ${name}`, object.pose());
    for (const shape of shapes) {
      demandPose(`the pose of a shape of ${name}`, shape.pose);
      const isSized = sizesOf(shape).every((size) => Number.isFinite(size) && size > 0);
      demand(
        isSized,
        `${name} has a shape that is no box, sphere, cylinder or capsule with a size`,
      );
    }
  }
}

function demandPose(what: string, { x, y, z, qw, qx, qy, qz }: Pose): void {
  demand([x, y, z].every(Number.isFinite), `${what} lacks a finite x, y or z`);
  demand(Math.abs(Math.hypot(qw, qx, qy, qz) - 1) < 1e-3, `${what} has no unit quaternion`);
}

function sizesOf(shape: Shape): number[] {
  switch (shape.kind) {
    case "box":
      return [shape.size.x, shape.size.y, shape.size.z];
    case "sphere":
      return [shape.radius];
    case "cylinder":
    case "capsule":
      return [shape.radius, shape.length];
    default:
      return [NaN];
  }
}
