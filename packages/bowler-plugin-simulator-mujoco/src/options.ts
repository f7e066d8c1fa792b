import type { RobotDescription, SimulatorContext, Values } from "@bowler-sdk/plugins";
import { groundUnder } from "./object-heights.js";
import { readNumber } from "./option-values.js";
import { hasFreeObjects, readObjects, type ObjectOptions } from "./read-objects.js";
import { STANDARD_GRAVITY } from "./units.js";

export interface Options {
  /** Metres a second squared, downwards. */
  readonly gravity: number;
  /** The height of the ground in millimetres, if there is any. */
  readonly groundZ: number | undefined;
  /** Whether the ground is there only because objects need something to lie on. */
  readonly isGroundForObjects: boolean;
  readonly friction: number;
  readonly timestepMs: number;
  /** The readings of sensors that physics says nothing about, by resource name. */
  readonly inputs: ReadonlyMap<string, Values>;
  readonly objects: readonly ObjectOptions[];
}

const NAMES = ["gravity", "ground_z", "friction", "timestep_ms", "inputs", "objects"];

export function readOptions(robot: RobotDescription, given: SimulatorContext["options"]): Options {
  const unknown = Object.keys(given).find((key) => !NAMES.includes(key));
  if (unknown) throw new Error(`there is no option "${unknown}"; there are ${NAMES.join(", ")}`);
  const number = (key: string, low: number, high: number): number | undefined =>
    given[key] === undefined ? undefined : readNumber(`the option ${key}`, given[key], low, high);
  const friction = number("friction", 0.001, 10) ?? 1;
  const objects = readObjects(given.objects ?? [], friction);
  const groundZ = number("ground_z", -1e6, 1e6) ?? (robot.body.mobile ? 0 : undefined);
  const isGroundForObjects = groundZ === undefined && hasFreeObjects({ objects });
  const inputs = given.inputs ?? {};
  const entries =
    inputs instanceof Map ? [...(inputs as Map<string, unknown>)] : Object.entries(inputs);
  return {
    gravity: number("gravity", 0, 100) ?? STANDARD_GRAVITY,
    groundZ: isGroundForObjects ? groundUnder(objects) : groundZ,
    isGroundForObjects,
    friction,
    timestepMs: number("timestep_ms", 0.05, 5) ?? 2,
    inputs: new Map(entries.map(([name, input]) => [name, readInput(robot, name, input)])),
    objects,
  };
}

function readInput({ resources }: RobotDescription, name: string, input: unknown): Values {
  const fields = resources.find((resource) => resource.name === name)?.readings;
  if (!fields) throw new Error(`inputs.${name}: the robot has no such sensor`);
  const values = (typeof input === "object" && input ? input : { value: input }) as Values;
  const [wrong] =
    Object.entries(values).find(([key, value]) => typeof value !== fields[key]?.type) ?? [];
  if (wrong === undefined) return values;
  const expected = Object.entries(fields).map(([key, { type }]) => `${key} (a ${type})`);
  throw new Error(
    `inputs.${name}: ${wrong} does not fit its readings, which are ${expected.join(", ")}`,
  );
}
