import type { DriverCommand, ResourceDescription, Simulation, Values } from "@bowler-sdk/plugins";
import { fromJoint } from "../../robot/joint-mapping.js";
import type { PlannedResource } from "./plan/plan.js";

interface Count {
  readonly resource: ResourceDescription;
  readonly from: number;
  target: number | undefined;
  /** Where it is, if it drives no joint. It then arrives at once. */
  position: number;
  homed: boolean;
}

/** What a board would report of the actuators that count their way, which no simulator knows. */
export class SimulatedCounts {
  readonly #simulation: Simulation;
  readonly #counts = new Map<string, Count>();

  constructor(simulation: Simulation, resources: readonly PlannedResource[]) {
    this.#simulation = simulation;
    for (const { name, description: resource, model } of resources) {
      const from = model.countsFrom;
      if (from === undefined || !model.readings?.position) continue;
      this.#counts.set(name, { resource, from, target: undefined, position: from, homed: false });
    }
  }

  note(name: string, command: DriverCommand): void {
    const count = this.#counts.get(name);
    if (!count) return;
    count.target = typeof command === "string" ? undefined : Math.round(Number(command.value));
    count.position = count.target ?? count.position;
    if (typeof command === "object" && command.home) count.homed = true;
    if (command === "release") count.homed = false;
  }

  /** The readings that take the place of the simulator's. */
  read(name: string): Values | undefined {
    const count = this.#counts.get(name);
    if (!count) return undefined;
    const { joint, limb = "", link = "", readings } = count.resource;
    const exact = joint ? fromJoint(this.#simulation.joint(limb, link), joint) : count.position;
    const moving = count.target !== undefined && Math.abs(exact - count.target) > 1;
    // Adding 0 turns -0 into 0.
    const position = Math.round(exact) + 0;
    return { position, moving, ...(readings?.homed && { homed: count.homed && !moving }) };
  }

  reset(): void {
    for (const count of this.#counts.values())
      Object.assign(count, { target: undefined, position: count.from, homed: false });
  }
}
