import type { Command, Simulation, SimulatorPlugin } from "bowler-sdk/plugins";

/** Its body stands at the height of the last command, times the option `gain`. */
const simulator: SimulatorPlugin = {
  level: "resource",
  initialise(robot, { options }): Simulation {
    let last: Command = "release";
    const height = (): number => (typeof last === "string" ? 0 : Number(last.value));
    return {
      step: () => undefined,
      write: (_resource, command) => void (last = command),
      read: () => ({}),
      joint: () => 0,
      bodyPose: () => ({ ...robot.body.pose, z: height() * Number(options.gain) }),
      reset: () => void (last = "release"),
      dispose: () => undefined,
    };
  },
};
export default simulator;
