import type { LinkDescription, RobotDescription, RobotPart } from "@bowler-sdk/plugins";
import { heaviestLoad } from "./masses.js";
import { jawStrength, Motor, unlimitedStrength } from "./motor.js";
import { unitOf } from "./units.js";

/** A bearing's drag, per kilogram, so that a passive joint comes to rest in the end. */
const BEARING_DAMPING = 0.005;

/** A link's value, and what drives it. */
export interface Axis {
  readonly link: LinkDescription;
  /** Its name in the model. A tool without a jaw has no joint there. */
  readonly joint: string | undefined;
  /** What one unit of its value is in SI. */
  readonly unit: number;
  readonly drag: number;
  /** By the names of their resources. */
  readonly motors: ReadonlyMap<string, Motor>;
}

/** By `LIMB/LINK`. */
export type Axes = ReadonlyMap<string, Axis>;

export function axesOf(
  robot: RobotDescription,
  parts: readonly RobotPart[],
  { canGrip }: { canGrip: boolean },
): Axes {
  const load = heaviestLoad(robot, parts);
  const axes = new Map<string, Axis>();
  for (const [index, part] of parts.entries()) {
    const { limb, link } = part;
    if (!link) continue;
    const unrated = canGrip && link.jaw ? jawStrength(part) : unlimitedStrength(part, load);
    const motors = robot.resources
      .filter((one) => one.joint && one.command && one.limb === limb && one.link === link.name)
      // A joint that mimics is moved by its leader. An ideal actuator would hold both in place.
      .filter(({ type }) => !(link.mimic && type === "ideal"))
      .map((resource) => [resource.name, new Motor(resource, part, unrated)] as const);
    axes.set(part.name, {
      link,
      joint: part.motion === "fixed" ? undefined : `joint${index}`,
      unit: unitOf(part),
      drag: BEARING_DAMPING * part.mass,
      motors: new Map(motors),
    });
  }
  return axes;
}

export function leaderOf({ link: { mimic } }: Axis, axes: Axes): Axis | undefined {
  return mimic && axes.get(`${mimic.limb}/${mimic.link}`);
}

/** The value of a joint that mimics, while its leader has `value`. */
export function follow({ link: { mimic } }: Axis, value: number): number {
  return mimic ? mimic.multiplier * value + mimic.offset : value;
}
