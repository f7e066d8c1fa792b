// The option `objects`. Shapes, poses and colours are spelled as in robot files.
import type { Pose, SceneObject, Shape } from "@bowler-sdk/plugins";
import { readMapping, readNumber, refuse } from "./option-values.js";

export type Primitive = SceneObject["shapes"][number];

export interface ObjectOptions {
  readonly name: string;
  /** Its pose is where the object starts, in the world frame. */
  readonly shape: Primitive;
  /** In kilograms. Without it, the object is as dense as water. */
  readonly mass: number | undefined;
  readonly friction: number;
  readonly isFixed: boolean;
}

/** A step must stay short, since the thread that takes it also carries the stop. */
const MAX_OBJECTS = 50;
const KINDS = ["box", "sphere", "cylinder", "capsule"] as const;
const KEYS = ["name", ...KINDS, "pose", "color", "mass", "friction", "fixed"] as const;
const POSE_KEYS = ["x", "y", "z", "qw", "qx", "qy", "qz"] as const;

export function readObjects(given: unknown, friction: number): ObjectOptions[] {
  if (!Array.isArray(given)) return refuse("the option objects", "a list", given);
  if (given.length > MAX_OBJECTS)
    throw new Error(`the option objects may list ${MAX_OBJECTS}, found ${given.length}`);
  return given.map((entry: unknown, index) => readObject(entry, index, friction));
}

export function hasFreeObjects({ objects }: { objects: readonly ObjectOptions[] }): boolean {
  return objects.some(({ isFixed }) => !isFixed);
}

function readObject(entry: unknown, index: number, friction: number): ObjectOptions {
  const { name } = (entry ?? {}) as { name?: unknown };
  const place = typeof name === "string" ? `the object "${name}"` : `objects[${index}]`;
  const given = readMapping(place, entry, KEYS);
  if (typeof name !== "string") return refuse(`${place}: name`, "text", name);
  const { mass, fixed = false, pose = {}, color } = given;
  if (typeof fixed !== "boolean") return refuse(`${place}: fixed`, "true or false", fixed);
  const [kind, ...others] = KINDS.filter((key) => given[key] !== undefined);
  if (!kind || others.length > 0)
    throw new Error(`${place} must have exactly one of ${KINDS.join(", ")}`);
  const common = {
    pose: readPose(`${place}: pose`, pose),
    color: color === undefined ? undefined : readColor(`${place}: color`, color),
  };
  return {
    name,
    shape: readShape(`${place}: ${kind}`, kind, given[kind], common),
    mass: mass === undefined ? undefined : readNumber(`${place}: mass`, mass, 1e-6, 1e6),
    friction:
      given.friction === undefined
        ? friction
        : readNumber(`${place}: friction`, given.friction, 0.001, 10),
    isFixed: fixed,
  };
}

function readShape(
  place: string,
  kind: Primitive["kind"],
  given: unknown,
  common: Pick<Shape, "pose" | "color">,
): Primitive {
  const lengths = <Key extends string>(...keys: Key[]): Record<Key, number> => {
    const values = readMapping(place, given, keys);
    const entries = keys.map((key) => [key, readNumber(`${place}.${key}`, values[key], 1, 1e6)]);
    return Object.fromEntries(entries) as Record<Key, number>;
  };
  switch (kind) {
    case "box":
      return { kind, size: lengths("x", "y", "z"), ...common };
    case "sphere":
      return { kind, ...lengths("radius"), ...common };
    case "cylinder":
    case "capsule":
      return { kind, ...lengths("radius", "length"), ...common };
  }
}

function readPose(place: string, value: unknown): Pose {
  const given = readMapping(place, value, POSE_KEYS);
  const part = (key: keyof Pose): number =>
    given[key] === undefined ? 0 : readNumber(`${place}.${key}`, given[key], -1e6, 1e6);
  const [qx, qy, qz] = [part("qx"), part("qy"), part("qz")];
  const qw = given.qw === undefined && Math.hypot(qx, qy, qz) === 0 ? 1 : part("qw");
  const norm = Math.hypot(qw, qx, qy, qz);
  if (Math.abs(norm - 1) >= 0.05)
    throw new Error(`${place}: qw, qx, qy and qz must be a unit quaternion; its length is ${norm}`);
  const turn = { qw: qw / norm, qx: qx / norm, qy: qy / norm, qz: qz / norm };
  return { x: part("x"), y: part("y"), z: part("z"), ...turn };
}

function readColor(place: string, given: unknown): Shape["color"] {
  if (!Array.isArray(given) || given.length < 3 || given.length > 4)
    return refuse(place, "a list of red, green, blue and perhaps opacity", given);
  const share = (index: number): number => readNumber(`${place}[${index}]`, given[index], 0, 1);
  return [share(0), share(1), share(2), given.length > 3 ? share(3) : 1];
}
