// A robot in MuJoCo's own XML, with a body for each of its parts.
import type { ResourceDescription, RobotDescription, RobotPart } from "@bowler-sdk/plugins";
import type { SimulatorContext } from "@bowler-sdk/plugins";
import { compose, IDENTITY, robotParts, type RayTarget } from "@bowler-sdk/plugins/geometry";
import { axesOf, follow, leaderOf, type Axes, type Axis } from "./axes.js";
import { heaviestLoad, LEAST_INERTIA, LEAST_MASS, massElements } from "./masses.js";
import type { Motor } from "./motor.js";
import { GRIP_OPTIONS, HARD, objectBodies } from "./objects.js";
import { obstacleAssets, obstacleBodies } from "./obstacles.js";
import type { Options } from "./options.js";
import { hasFreeObjects } from "./read-objects.js";
import { contactGeoms, loadContact, meshAssets, type Contact } from "./shapes.js";
import { METRES } from "./units.js";
import { groundingOf, SLIDING, wheelElements } from "./wheels.js";
import { element, placed } from "./xml.js";

/** MuJoCo refuses a range with no width. */
const NARROWEST_RANGE = 1e-6;
/** As stiff as MuJoCo allows, so that a joint that mimics gives next to nothing under load. */
const RIGID = { solref: [0.001, 1], solimp: [0.9999, 0.9999, 0.001] };

export interface ModelSource {
  readonly robot: RobotDescription;
  readonly options: Options;
  readonly parts: readonly RobotPart[];
  readonly axes: Axes;
  readonly contact: Contact;
  /** Of all that moves, in kilograms. */
  readonly mass: number;
  /** Those that are solid. */
  readonly obstacles: readonly RayTarget[];
  readonly warn: (message: string) => void;
}

export async function gatherModel(
  robot: RobotDescription,
  options: Options,
  context: SimulatorContext,
): Promise<ModelSource> {
  const parts = robotParts(robot);
  const contact = await loadContact(robot, parts, options, context);
  const { warn = () => undefined } = context;
  const axes = axesOf(robot, parts, { canGrip: hasFreeObjects(options) });
  const [{ wheels }, [body]] = [robot.body, parts];
  const grounding = wheels && body && groundingOf(wheels, body, contact);
  if (grounding) warn(grounding);
  const { mass } = heaviestLoad(robot, parts);
  return { robot, options, parts, axes, contact, mass, obstacles: [], warn };
}

/** The IMUs, in the order of their values in MuJoCo's sensor data. */
export function imusOf({ resources }: RobotDescription): RobotDescription["resources"] {
  return resources.filter(({ type }) => type === "imu");
}

/** The body of `parts[N]` is named `partN`. A constraint has the name of the joint that it moves. */
export function writeModel(source: ModelSource): string {
  const { robot, options, axes, contact, obstacles } = source;
  const { gravity, groundZ, friction, timestepMs } = options;
  const ground = {
    type: "plane",
    size: [0, 0, 1],
    pos: [0, 0, (groundZ ?? 0) * METRES],
    contype: 0,
    conaffinity: 1,
    // In softer ground the tyres would sink until the casters bore the weight.
    ...(robot.body.wheels && HARD),
  };
  return element("mujoco", {}, [
    element("compiler", { angle: "radian", boundmass: LEAST_MASS, boundinertia: LEAST_INERTIA }),
    element("option", {
      timestep: timestepMs / 1000,
      gravity: [0, 0, -gravity],
      integrator: "implicitfast",
      ...((hasFreeObjects(options) || robot.body.wheels) && GRIP_OPTIONS),
    }),
    // The robot's parts touch the ground and objects, and pass through each other.
    element("default", {}, [
      element("geom", { contype: 1, conaffinity: 0, friction, solref: [0.01, 1] }),
    ]),
    element("asset", {}, [...meshAssets(contact), ...obstacleAssets(obstacles)]),
    element("worldbody", {}, [
      groundZ === undefined ? "" : element("geom", ground),
      ...bodiesOn(undefined, source),
      ...objectBodies(options.objects, groundZ),
      ...obstacleBodies(obstacles),
    ]),
    element(
      "equality",
      {},
      [...axes.values()].map((axis) => mimicConstraint(axis, axes)),
    ),
    element(
      "sensor",
      {},
      imusOf(robot).flatMap((_, index) =>
        ["accelerometer", "gyro"].map((tag) => element(tag, { site: `imu${index}` })),
      ),
    ),
  ]);
}

function bodiesOn(parent: string | undefined, source: ModelSource): string[] {
  return source.parts.flatMap((part, index) =>
    part.parent === parent
      ? element("body", { name: `part${index}`, ...placed(part.origin) }, [
          joint(part, source),
          ...massElements(part, source.warn),
          ...contactElements(part, source),
          ...sites(part, source),
          ...bodiesOn(part.name, source),
        ])
      : [],
  );
}

/** A wheeled body slides on its own shapes, since one of them may be its caster. */
function contactElements(part: RobotPart, source: ModelSource): string[] {
  const { wheels } = source.robot.body;
  if (part.link || !wheels) return contactGeoms(part, source.contact);
  return [...contactGeoms(part, source.contact, SLIDING), ...wheelElements(wheels, part, source)];
}

function joint(part: RobotPart, { robot, axes }: ModelSource): string {
  const axis = axes.get(part.name);
  if (!axis) return robot.body.mobile ? element("freejoint") : "";
  if (!axis.joint) return "";
  const { link, unit, drag, motors } = axis;
  const total = (share: (motor: Motor) => number): number =>
    [...motors.values()].reduce((sum, motor) => sum + share(motor), 0);
  // Some files lead a joint that mimics beyond its own limits, which would then stall its leader.
  const limits = link.mimic ? undefined : link.limits;
  return element("joint", {
    name: axis.joint,
    type: part.motion === "prismatic" ? "slide" : "hinge",
    range: limits && [
      limits[0] * unit,
      Math.max(limits[1] * unit, limits[0] * unit + NARROWEST_RANGE),
    ],
    damping: total(({ strength }) => strength.damping) + drag,
    armature: total(({ armature }) => armature),
    solreflimit: [0.01, 1],
  });
}

/** If the leader is a tool with no joint, the simulation sets the constant term instead. */
function mimicConstraint(axis: Axis, axes: Axes): string {
  const leader = leaderOf(axis, axes);
  if (!leader || !axis.joint) return "";
  const slope = (axis.link.mimic?.multiplier ?? 1) * (axis.unit / leader.unit);
  return element("joint", {
    name: axis.joint,
    joint1: axis.joint,
    joint2: leader.joint,
    polycoef: [follow(axis, 0) * axis.unit, slope, 0, 0, 0],
    ...RIGID,
  });
}

function sites(part: RobotPart, source: ModelSource): string[] {
  return imusOf(source.robot).flatMap((imu, index) => {
    const mount = mountOf(imu, source);
    return mount?.part === part.name
      ? [element("site", { name: `imu${index}`, ...placed(compose(mount.pose, imu.pose)) })]
      : [];
  });
}

/** The frame that a resource's pose is relative to: the body, a limb's root or a link's end. */
export function mountOf(
  { limb, link }: Pick<ResourceDescription, "limb" | "link">,
  source: ModelSource,
): RobotPart["end"] | undefined {
  const owner = source.robot.limbs.find(({ name }) => name === limb);
  if (!owner) return { part: "body", pose: IDENTITY };
  if (link !== undefined)
    return source.parts.find(({ name }) => name === `${owner.name}/${link}`)?.end;
  const base = mountOf(owner.parent ?? {}, source);
  return base && { part: base.part, pose: compose(base.pose, owner.root) };
}
