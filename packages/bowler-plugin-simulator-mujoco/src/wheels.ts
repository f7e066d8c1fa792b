// A body's wheels and casters in MuJoCo's own XML.
import type { RobotPart, Vector, WheelsDescription } from "@bowler-sdk/plugins";
import { reachAlong } from "./extent.js";
import { HARD } from "./objects.js";
import type { Contact } from "./shapes.js";
import { METRES } from "./units.js";
import { gearingOf } from "./wheel-motor.js";
import { element, metres } from "./xml.js";

export const SIDES = ["left", "right"] as const;

/** Of the robot's mass, which each wheel adds to it. */
const WHEEL_MASS_SHARE = 0.01;
/** In wheel radii. Casters reach beyond the tyres, which would otherwise try to climb a wall. */
const [CASTER_RADIUS, LEAST_CASTER_REACH] = [1 / 3, 1.5];
/** So that the tyres bear the weight, and a caster only what keeps the body level. */
const CASTER_CLEARANCE_MM = 0.05;

/** It slides over the ground and along obstacles. An object's own friction still counts. */
export const SLIDING = { ...HARD, condim: 1, friction: 0, priority: 1 };

/** What goes into the body's element. The body and the joint of a wheel have the name of its side. */
export function wheelElements(
  wheels: WheelsDescription,
  body: RobotPart,
  { contact, mass }: { contact: Contact; mass: number },
): string[] {
  const { axle, track, radius, width } = wheels;
  const { armature, damping, friction } = gearingOf(wheels, mass);
  const tyres = SIDES.map((name) => {
    const pos = metres({ ...axle, y: axle.y + (name === "left" ? track : -track) / 2 });
    return element("body", { name, pos }, [
      element("joint", {
        name,
        axis: [0, 1, 0],
        armature,
        damping,
        frictionloss: friction,
        solimpfriction: HARD.solimp,
      }),
      // A cylinder would touch with both edges, and scrub in every turn.
      element("geom", {
        type: "ellipsoid",
        size: metres({ x: radius, y: width / 2, z: radius }),
        mass: WHEEL_MASS_SHARE * mass,
        ...HARD,
      }),
    ]);
  });
  return [...[1, -1].map((way) => caster(wheels, body, contact, way)), ...tyres];
}

/** A ball under the front (`way` 1) or the back (-1) of the body. */
function caster(wheels: WheelsDescription, body: RobotPart, contact: Contact, way: number): string {
  const { axle, radius } = wheels;
  const size = CASTER_RADIUS * radius;
  const overhang = reachOf(body, contact, { x: way, y: 0, z: 0 }) - way * axle.x;
  const x = axle.x + way * (Math.max(overhang, LEAST_CASTER_REACH * radius) - size);
  const pos = metres({ x, y: axle.y, z: axle.z - radius + size + CASTER_CLEARANCE_MM });
  return element("geom", { type: "sphere", size: size * METRES, pos, mass: 0, ...SLIDING });
}

/** A warning, if the body's own shapes keep its wheels off the ground. */
export function groundingOf(
  { axle, radius }: WheelsDescription,
  body: RobotPart,
  contact: Contact,
): string | undefined {
  const depth = reachOf(body, contact, { x: 0, y: 0, z: -1 }) - (radius - axle.z);
  if (depth < CASTER_CLEARANCE_MM) return undefined;
  const found = `the body reaches ${depth.toFixed(2)} mm below its wheels`;
  return `${found}, which may then not touch the ground; lower wheels.axle`;
}

/** How far the shapes with which a part touches things reach, in its own frame. */
function reachOf(part: RobotPart, { shapes, hulls }: Contact, way: Vector): number {
  const own = shapes.get(part) ?? [];
  return Math.max(...own.map((shape) => reachAlong(shape, way, hulls.get(shape)?.mesh.positions)));
}
