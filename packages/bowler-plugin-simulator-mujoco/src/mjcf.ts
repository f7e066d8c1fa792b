// A robot in MuJoCo's own XML. Each DH row becomes nested frames, so MuJoCo does the geometry.
import type { DhRow, LimbDescription, LinkDescription, Pose } from "@bowler-sdk/plugins";
import type { RobotDescription, Vector } from "@bowler-sdk/plugins";
import { lengthOf, limbsOn, massOfBody, massOfLink } from "./masses.js";
import type { Motor } from "./motor.js";
import type { Options } from "./options.js";
import { METRES, RADIANS, unitOf } from "./units.js";

const DEFAULT_RADIUS_MM = 8;
const DEFAULT_BODY: Vector = { x: 40, y: 40, z: 20 };
/** A bearing's drag, per kilogram, so that a passive joint comes to rest in the end. */
const BEARING_DAMPING = 0.005;
/** MuJoCo refuses a range with no width. */
const NARROWEST_RANGE = 1e-6;

type Attributes = Readonly<Record<string, string | number | readonly number[] | undefined>>;

export interface ModelSource {
  readonly robot: RobotDescription;
  readonly options: Options;
  readonly motorsOf: (link: LinkDescription) => readonly Motor[];
}

/** Names in the model are made of indices, so none of the user's text reaches the XML. */
export function jointName(robot: RobotDescription, link: LinkDescription): string {
  return `joint${robot.limbs.flatMap(({ links }) => links).indexOf(link)}`;
}

/** The IMUs, in the order of their values in MuJoCo's sensor data. */
export function imusOf({ resources }: RobotDescription): RobotDescription["resources"] {
  return resources.filter(({ type }) => type === "imu");
}

export function writeModel(source: ModelSource): string {
  const { robot, options } = source;
  const { gravity, groundZ, friction, timestepMs } = options;
  const ground = {
    type: "plane",
    size: [0, 0, 1],
    pos: [0, 0, (groundZ ?? 0) * METRES],
    contype: 0,
    conaffinity: 1,
  };
  return element("mujoco", {}, [
    element("compiler", { angle: "radian", boundmass: 1e-6, boundinertia: 1e-12 }),
    element("option", {
      timestep: timestepMs / 1000,
      gravity: [0, 0, -gravity],
      integrator: "implicitfast",
    }),
    // The robot's parts touch the ground, and pass through each other.
    element("default", {}, [
      element("geom", { contype: 1, conaffinity: 0, friction, solref: [0.01, 1] }),
    ]),
    element("worldbody", {}, [groundZ === undefined ? "" : element("geom", ground), body(source)]),
    element(
      "sensor",
      {},
      imusOf(robot).flatMap((_, index) =>
        ["accelerometer", "gyro"].map((tag) => element(tag, { site: `imu${index}` })),
      ),
    ),
  ]);
}

function body(source: ModelSource): string {
  const { body } = source.robot;
  const box = { type: "box", size: metres(body.size ?? DEFAULT_BODY).map((side) => side / 2) };
  return element("body", placed(body.pose), [
    body.mobile ? element("freejoint") : "",
    element("geom", { ...box, mass: 0 }),
    element("geom", {
      ...box,
      mass: massOfBody(body),
      pos: body.centerOfMass && metres(body.centerOfMass),
      contype: 0,
    }),
    ...carried(source),
  ]);
}

/** The sensors and limbs that ride on the body, or on the end of a link. */
function carried(source: ModelSource, limb?: string, link?: string): string[] {
  const limbs = limbsOn(source.robot, limb, link).map((child) =>
    element("frame", placed(child.root), [
      ...sites(source, child.name),
      ...chain(source, child, 0),
    ]),
  );
  return [...sites(source, limb, link), ...limbs];
}

function sites({ robot }: ModelSource, limb?: string, link?: string): string[] {
  return imusOf(robot).flatMap((imu, index) =>
    imu.limb === limb && imu.link === link
      ? [element("site", { name: `imu${index}`, ...placed(imu.pose) })]
      : [],
  );
}

function chain(source: ModelSource, limb: LimbDescription, index: number): string[] {
  const link = limb.links[index];
  if (!link) return [];
  const atEnd = [
    ...lump(link),
    ...carried(source, limb.name, link.name),
    ...chain(source, limb, index + 1),
  ];
  const rows = link.dh.reduceRight((inner, row) => [rowFrames(link, row, inner)], atEnd);
  return [element("body", {}, [link.kind === "tool" ? "" : joint(source, link), ...rows])];
}

function joint({ robot, motorsOf }: ModelSource, link: LinkDescription): string {
  const total = (part: (motor: Motor) => number): number =>
    motorsOf(link).reduce((sum, motor) => sum + part(motor), 0);
  const [low, high] = link.limits?.map((limit) => limit * unitOf(link)) ?? [];
  return element("joint", {
    name: jointName(robot, link),
    type: link.kind === "prismatic" ? "slide" : "hinge",
    range:
      low === undefined || high === undefined
        ? undefined
        : [low, Math.max(high, low + NARROWEST_RANGE)],
    damping: total(({ strength }) => strength.damping) + bearingDamping(link),
    armature: total(({ armature }) => armature),
    solreflimit: [0.01, 1],
  });
}

export function bearingDamping(link: LinkDescription): number {
  return BEARING_DAMPING * massOfLink(link);
}

function rowFrames(
  link: LinkDescription,
  { d, theta, a, alpha }: DhRow,
  inner: readonly string[],
): string {
  const rod = (length: number, towards: readonly number[]): string => {
    // MuJoCo refuses a capsule that has next to no length.
    if (Math.abs(length) < 0.01) return "";
    const mass = isLumped(link) ? 0 : (massOfLink(link) * Math.abs(length)) / lengthOf(link);
    const fromto = [0, 0, 0, ...towards.map((part) => part * length * METRES)];
    return element("geom", { type: "capsule", fromto, size: radiusOf(link) * METRES, mass });
  };
  return element("frame", { pos: [0, 0, d * METRES], euler: [0, 0, theta * RADIANS] }, [
    rod(d, [0, 0, -1]),
    rod(a, [1, 0, 0]),
    element("frame", { pos: [a * METRES, 0, 0], euler: [alpha * RADIANS, 0, 0] }, inner),
  ]);
}

/** The whole mass at one point, as a ball with the inertia of a rod of the link's length. */
function lump(link: LinkDescription): string[] {
  if (!isLumped(link)) return [];
  const size = Math.max(radiusOf(link), lengthOf(link) * Math.sqrt(5 / 24)) * METRES;
  const pos = link.centerOfMass && metres(link.centerOfMass);
  return [element("geom", { type: "sphere", size, pos, mass: massOfLink(link), contype: 0 })];
}

function isLumped(link: LinkDescription): boolean {
  return link.centerOfMass !== undefined || lengthOf(link) < 1;
}

function radiusOf({ radius = DEFAULT_RADIUS_MM }: LinkDescription): number {
  return radius;
}

function metres({ x, y, z }: Vector): number[] {
  return [x * METRES, y * METRES, z * METRES];
}

function placed(pose: Pose): Attributes {
  return { pos: metres(pose), quat: [pose.qw, pose.qx, pose.qy, pose.qz] };
}

function element(
  tag: string,
  attributes: Attributes = {},
  children: readonly string[] = [],
): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${[value].flat().join(" ")}"`,
  );
  return `<${tag}${written.join("")}>${children.join("")}</${tag}>`;
}
