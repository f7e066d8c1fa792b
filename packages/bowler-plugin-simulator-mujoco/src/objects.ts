// Objects in MuJoCo's own XML.
import type { Pose } from "@bowler-sdk/plugins";
import { IDENTITY, invert, rotate } from "@bowler-sdk/plugins/geometry";
import type { ObjectOptions, Primitive } from "./read-objects.js";
import { geomOf } from "./shapes.js";
import { element, placed } from "./xml.js";

/** By default friction in MuJoCo yields a little, and what a gripper holds would creep out of it. */
export const GRIP_OPTIONS = { cone: "elliptic", impratio: 10, noslip_iterations: 3 };

/** The bits of `contype`. The ground touches the first, and an object touches both. */
export const TOUCHES = { all: 1, objects: 2 };

/** A contact gives in proportion to force over mass, and a grip is many times an object's weight. */
const HARD = { solref: [0.005, 1], solimp: [0.99, 0.999, 0.0005] };
/** In metres: the levers with which friction resists twisting and rolling. */
const [TWIST_LEVER, ROLL_LEVER] = [0.002, 0.0001];

export function hasFreeObjects({ objects }: { objects: readonly ObjectOptions[] }): boolean {
  return objects.some(({ isFixed }) => !isFixed);
}

/** The height of a ground for these objects: 0, unless the middle of one is below that. */
export function groundUnder(objects: readonly ObjectOptions[]): number {
  const shapes = objects.map(({ shape }) => shape);
  return shapes.some(({ pose }) => pose.z < 0) ? Math.min(...shapes.map(bottomOf)) : 0;
}

/** The body of `objects[N]` is named `objectN`. */
export function objectBodies(
  objects: readonly ObjectOptions[],
  groundZ: number | undefined,
): string[] {
  return objects.map((object, index) => {
    const { shape, mass, friction, isFixed } = object;
    return element("body", { name: `object${index}`, ...placed(startOf(object, groundZ)) }, [
      isFixed ? "" : element("freejoint"),
      element("geom", {
        ...geomOf({ ...shape, pose: IDENTITY }),
        ...HARD,
        mass,
        conaffinity: TOUCHES.all | TOUCHES.objects,
        condim: shape.kind === "box" ? 4 : 6,
        friction: [friction, friction * TWIST_LEVER, friction * ROLL_LEVER],
        // Of two that touch, the higher priority gives the friction. Otherwise the greater would count.
        priority: 1 + objects.filter((other) => other.friction > friction).length,
      }),
    ]);
  });
}

/** An object that started inside the ground would be thrown out of it. */
function startOf({ shape, isFixed }: ObjectOptions, groundZ = -Infinity): Pose {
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
