import type { ResourceSimulator } from "@bowler-sdk/plugins";
import { KinematicSimulation } from "./kinematic-simulation.js";

/**
 * Simulates a robot without physics: each joint is at once where it was sent, and wheels never
 * slip. Its one option, `inputs`, gives the readings of sensors that measure no joint.
 */
const plugin: ResourceSimulator = {
  level: "resource",
  initialise: (robot, context) => new KinematicSimulation(robot, context),
};

export default plugin;
