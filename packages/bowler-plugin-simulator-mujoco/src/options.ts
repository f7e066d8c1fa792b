import type { RobotDescription, SimulatorContext, Values } from "@bowler-sdk/plugins";
import { STANDARD_GRAVITY } from "./units.js";

export interface Options {
  /** Metres a second squared, downwards. */
  readonly gravity: number;
  /** The height of the ground in millimetres, if there is any. */
  readonly groundZ: number | undefined;
  readonly friction: number;
  readonly timestepMs: number;
  /** The readings of sensors that physics says nothing about, by resource name. */
  readonly inputs: ReadonlyMap<string, Values>;
}

const NAMES = ["gravity", "ground_z", "friction", "timestep_ms", "inputs"];

export function readOptions(robot: RobotDescription, given: SimulatorContext["options"]): Options {
  const unknown = Object.keys(given).find((key) => !NAMES.includes(key));
  if (unknown) throw new Error(`there is no option "${unknown}"; there are ${NAMES.join(", ")}`);
  const number = (key: string, low: number, high: number): number | undefined => {
    const value = given[key];
    if (value === undefined || (typeof value === "number" && value >= low && value <= high))
      return value;
    throw new Error(
      `the option ${key} must be a number from ${low} to ${high}, found ${JSON.stringify(value)}`,
    );
  };
  const inputs = given.inputs ?? {};
  const entries =
    inputs instanceof Map ? [...(inputs as Map<string, unknown>)] : Object.entries(inputs);
  return {
    gravity: number("gravity", 0, 100) ?? STANDARD_GRAVITY,
    groundZ: number("ground_z", -1e6, 1e6) ?? (robot.body.mobile ? 0 : undefined),
    friction: number("friction", 0.001, 10) ?? 1,
    timestepMs: number("timestep_ms", 0.05, 5) ?? 2,
    inputs: new Map(entries.map(([name, input]) => [name, readInput(robot, name, input)])),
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
