// Objects in MuJoCo's own XML.
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { startOf } from "./object-heights.js";
import type { ObjectOptions } from "./read-objects.js";
import { geomOf } from "./shapes.js";
import { element, placed } from "./xml.js";

/** By default friction in MuJoCo yields a little, so a tyre would slip, and what a gripper holds creep out. */
export const GRIP_OPTIONS = { cone: "elliptic", impratio: 10, noslip_iterations: 3 };

/** The bits of `contype`. The ground touches the first, and an object touches both. */
export const TOUCHES = { all: 1, objects: 2 };

/** A contact gives in proportion to force over mass, and a grip is many times an object's weight. */
export const HARD = { solref: [0.005, 1], solimp: [0.99, 0.999, 0.0005] };
/** In metres: the levers with which friction resists twisting and rolling. */
const [TWIST_LEVER, ROLL_LEVER] = [0.002, 0.0001];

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
