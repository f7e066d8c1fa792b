import type { Command, ResourceDescription, ResourceSimulator } from "bowler-sdk/plugins";
import type { RobotDescription, Simulation, Values } from "bowler-sdk/plugins";

const DEGREES_PER_SECOND = 180;

interface Joint {
  position: number;
  goal: number;
}

/** Joints that travel to their goal at one speed. */
class SteadySimulation implements Simulation {
  readonly #robot: RobotDescription;
  readonly #joints = new Map<string, Joint>();

  constructor(robot: RobotDescription) {
    this.#robot = robot;
    this.reset();
  }

  step(milliseconds: number): void {
    const reach = (DEGREES_PER_SECOND * milliseconds) / 1000;
    for (const joint of this.#joints.values()) {
      joint.position += Math.min(Math.max(joint.goal - joint.position, -reach), reach);
    }
  }

  write(name: string, command: Command): void {
    const { joint: mapping, limb, link } = this.#resource(name);
    if (!mapping) return;
    const joint = this.#joint(limb, link);
    joint.goal =
      command === "hold" || command === "release"
        ? joint.position
        : (Number(command.value) - mapping.offset) * mapping.scale;
  }

  read(name: string): Values {
    const { joint: mapping, limb, link, readings } = this.#resource(name);
    // What is left out is unknown, which is more honest than a zero.
    if (!mapping || !readings?.value) return {};
    return { value: this.#joint(limb, link).position / mapping.scale + mapping.offset };
  }

  joint(limb: string, link: string): number {
    return this.#joint(limb, link).position;
  }

  reset(): void {
    for (const limb of this.#robot.limbs) {
      for (const { name, limits: [low, high] = [0, 0] } of limb.links) {
        const position = Math.min(Math.max(0, low), high);
        this.#joints.set(`${limb.name}/${name}`, { position, goal: position });
      }
    }
  }

  dispose(): void {
    this.#joints.clear();
  }

  #resource(name: string): ResourceDescription {
    const resource = this.#robot.resources.find((candidate) => candidate.name === name);
    if (!resource) throw new Error(`the robot has no resource "${name}"`);
    return resource;
  }

  #joint(limb = "", link = ""): Joint {
    const joint = this.#joints.get(`${limb}/${link}`);
    if (!joint) throw new Error(`the robot has no joint ${limb}/${link}`);
    return joint;
  }
}

const plugin: ResourceSimulator = {
  level: "resource",
  initialise: (robot) => new SteadySimulation(robot),
};

export default plugin;
