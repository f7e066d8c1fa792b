import type { ResourceSimulator } from "@bowler-sdk/plugins";
import type { MainModule } from "@mujoco/mujoco";
import { gatherModel } from "./mjcf.js";
import { readOptions } from "./options.js";
import { PhysicsSimulation } from "./physics-simulation.js";

let engine: Promise<MainModule> | undefined;

/**
 * Simulates a robot with gravity, contact, wheels and motors of limited strength, in MuJoCo. Its options
 * are `gravity` (m/s²), `ground_z` (mm), `friction`, `timestep_ms`, `inputs` and `objects`.
 */
const plugin: ResourceSimulator = {
  level: "resource",
  async initialise(robot, context) {
    const options = readOptions(robot, context.options);
    // A provider's stdout carries ADPP, so nothing that the engine prints may go there.
    const print = (line: string): boolean => process.stderr.write(`${line}\n`);
    engine ??= import("@mujoco/mujoco").then((module) => module.default({ print }));
    const [loaded, source] = await Promise.all([engine, gatherModel(robot, options, context)]);
    return new PhysicsSimulation(loaded, source, context.loadMesh);
  },
};

export default plugin;
