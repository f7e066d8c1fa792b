import type { Command, Field, ResourceDescription, RobotDescription } from "@bowler-sdk/plugins";
import type { Obstacle, Pose, Simulation, SimulatorContext, Values } from "@bowler-sdk/plugins";
import { distanceAlongRay, echoReading, withMeshes } from "@bowler-sdk/plugins/geometry";
import type { RayTarget } from "@bowler-sdk/plugins/geometry";
import { locateResource } from "./locate-resource.js";
import { RollingBody } from "./rolling-body.js";

const BLANK = { number: 0, boolean: false, string: "" } satisfies Record<Field["type"], unknown>;

/** No mass and no lag: a joint is where it was last told to be, and its sensors say so. */
export class KinematicSimulation implements Simulation {
  readonly #robot: RobotDescription;
  readonly #resources: ReadonlyMap<string, ResourceDescription>;
  readonly #inputs: ReadonlyMap<string, Values>;
  readonly #joints = new Map<string, number>();
  readonly #loadMesh: SimulatorContext["loadMesh"];
  #body: RollingBody;
  #obstacles: readonly RayTarget[] = [];

  /** `options.inputs` gives the readings of sensors that measure no joint, by resource name. */
  constructor(robot: RobotDescription, { options, loadMesh }: SimulatorContext) {
    this.#loadMesh = loadMesh;
    this.#body = new RollingBody(robot.body);
    this.#robot = robot;
    this.#resources = new Map(robot.resources.map((resource) => [resource.name, resource]));
    const unknown = Object.keys(options).find((key) => key !== "inputs");
    if (unknown) throw new Error(`there is no option "${unknown}"; the only one is inputs`);
    const given = options.inputs ?? {};
    const inputs =
      given instanceof Map ? [...(given as Map<string, unknown>)] : Object.entries(given);
    this.#inputs = new Map(inputs.map(([name, input]) => [name, this.#checkInput(name, input)]));
    this.reset();
  }

  step(milliseconds: number): void {
    this.#body.step(milliseconds);
  }

  write(name: string, command: Command): void {
    const { joint, limb, link } = this.#resource(name);
    this.#body.write(name, command);
    if (!joint || typeof command === "string") return;
    this.#joints.set(keyOf(limb, link), (Number(command.value) - joint.offset) * joint.scale);
  }

  read(name: string): Values {
    const resource = this.#resource(name);
    const { type, joint, limb = "", link = "", readings = {} } = resource;
    const ticks = this.#body.ticks(name);
    if (ticks !== undefined) return { value: ticks };
    if (type === "ultrasonic" && !joint) return this.#inputs.get(name) ?? this.#echo(resource);
    const blank = Object.entries(readings).map(([key, { type }]) => [key, BLANK[type]] as const);
    const measured = joint &&
      readings.value && { value: this.joint(limb, link) / joint.scale + joint.offset };
    return { ...Object.fromEntries(blank), ...this.#inputs.get(name), ...measured };
  }

  joint(limb: string, link: string): number {
    const value = this.#joints.get(keyOf(limb, link)) ?? this.#following(limb, link);
    if (value === undefined) throw new Error(`the robot has no joint ${keyOf(limb, link)}`);
    return value;
  }

  bodyPose(): Pose {
    return this.#body.pose;
  }

  async setObstacles(obstacles: readonly Obstacle[]): Promise<void> {
    const canSee = this.#robot.resources.some(({ type }) => type === "ultrasonic");
    if (canSee) this.#obstacles = await withMeshes(obstacles, this.#loadMesh);
  }

  reset(): void {
    this.#body = new RollingBody(this.#robot.body);
    this.#joints.clear();
    for (const limb of this.#robot.limbs) {
      for (const { name, mimic, limits: [low, high] = [0, 0] } of limb.links) {
        if (!mimic) this.#joints.set(keyOf(limb.name, name), Math.min(Math.max(0, low), high));
      }
    }
  }

  dispose(): void {
    this.#joints.clear();
  }

  #echo(sensor: ResourceDescription): Values {
    const posture = { robot: this.#robot, body: this.#body.pose, joint: this.joint.bind(this) };
    return echoReading(distanceAlongRay(locateResource(sensor, posture), this.#obstacles));
  }

  /** A joint that mimics goes with its leader, until an actuator of its own is commanded. */
  #following(limb: string, link: string): number | undefined {
    const links = this.#robot.limbs.find(({ name }) => name === limb)?.links;
    const mimic = links?.find(({ name }) => name === link)?.mimic;
    return mimic && mimic.multiplier * this.joint(mimic.limb, mimic.link) + mimic.offset;
  }

  #resource(name: string): ResourceDescription {
    const resource = this.#resources.get(name);
    if (!resource) throw new Error(`the robot has no resource "${name}"`);
    return resource;
  }

  #checkInput(name: string, input: unknown): Values {
    const { readings = {} } = this.#resource(name);
    const values = (typeof input === "object" && input ? input : { value: input }) as Values;
    for (const [key, value] of Object.entries(values)) {
      const type = readings[key]?.type;
      if (!type) throw new Error(`inputs.${name}: it has no reading "${key}"`);
      if (typeof value !== type) throw new Error(`inputs.${name}: ${key} must be a ${type}`);
    }
    return values;
  }
}

function keyOf(limb = "", link = ""): string {
  return `${limb}/${link}`;
}
