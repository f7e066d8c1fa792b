import type { ResourceSimulator } from "@bowler-sdk/plugins";
import { KinematicSimulation } from "./kinematic-simulation.js";

const plugin: ResourceSimulator = {
  level: "resource",
  initialise: (robot, { options }) => new KinematicSimulation(robot, options),
};

export default plugin;
