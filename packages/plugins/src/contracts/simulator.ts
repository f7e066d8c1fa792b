import type { Mesh, MeshOptions, MeshSource } from "./mesh.js";
import type { Command, Values } from "./resource.js";
import type { Obstacle, Pose, RobotDescription, Shape } from "./robot.js";
import type { BuildTarget } from "./toolchain.js";

/** The default export of a `bowler-plugin-simulator-*` package. */
export type SimulatorPlugin = ResourceSimulator | BoardSimulator;

/** What a simulator is given beside the robot. */
export interface SimulatorContext {
  /** A folder that is kept between runs of this machine. It may not exist yet. */
  readonly dataDir: string;
  /** The `options` of the connection, unchecked. */
  readonly options: Readonly<Record<string, unknown>>;
  /**
   * Loads a mesh in another thread. For one that is missing, corrupt or empty it logs a warning and
   * gives undefined: use the part's `plain` shapes then, and also if this function is absent.
   */
  readonly loadMesh?: (source: MeshSource, options?: MeshOptions) => Promise<Mesh | undefined>;
  /** Puts a warning in the machine's log. */
  readonly warn?: (message: string) => void;
}

/** Stands in for the board: it is given commands and asked for readings, and nothing is flashed. */
export interface ResourceSimulator {
  readonly level: "resource";
  initialise(robot: RobotDescription, context: SimulatorContext): Simulation | Promise<Simulation>;
}

/** A simulated robot. It has no clock: the same calls must give the same results. */
export interface Simulation {
  /** Advances simulated time. */
  step(milliseconds: number): void;
  /** Commands an actuator, in its own units. */
  write(resource: string, command: Command): void;
  /**
   * The readings of a resource. A field that is left out is unknown. Discovery reads each resource
   * once, actuators too: throw for one that cannot be simulated.
   */
  read(resource: string): Values;
  /** Where a joint truly is. */
  joint(limb: string, link: string): number;
  /** Where the body is in the world, if it can move. */
  bodyPose?(): Pose;
  /** The things around the robot. It is called once, and each becomes a device. */
  sceneObjects?(): readonly SceneObject[];
  /**
   * Gives all the obstacles, for sensors to measure. It is called before the first step, and after
   * each change, but never while an earlier call is unfinished.
   */
  setObstacles?(obstacles: readonly Obstacle[]): void | Promise<void>;
  /** Returns to the state that `initialise` gave, but keeps the obstacles. */
  reset(): void;
  dispose(): void | Promise<void>;
}

/** A rigid thing in a simulation that is no part of the robot, such as a cube to pick up. */
export interface SceneObject {
  /** The id of its device: up to 64 letters, digits and `_ . -`, and no other device's. */
  readonly name: string;
  /** What is drawn, relative to its pose. */
  readonly shapes: readonly Exclude<Shape, { kind: "mesh" }>[];
  /** Where it is now, in the world frame. */
  pose(): Pose;
}

/** Offers a serial port, so that the RPC, the firmware and the toolchain all run for real. */
export interface BoardSimulator {
  readonly level: "board";
  /** Powers a board with the chip of `target`, or throws if it has none such. */
  start(target: BuildTarget, context: SimulatorContext): Promise<SimulatedBoard>;
  /** Powers the hardware of a device that has a `driver`, or throws if it has none such. */
  startDevice?(robot: RobotDescription, context: SimulatorContext): Promise<SimulatedBoard>;
}

/** A running emulated board. */
export interface SimulatedBoard {
  /** The path of its serial port. */
  readonly port: string;
  dispose(): void | Promise<void>;
}
