import type {
  Command,
  Obstacle,
  Pose,
  ResourceDescription,
  SimulatorContext,
} from "@bowler-sdk/plugins";
import type { RobotDescription, SceneObject, Simulation, Values } from "@bowler-sdk/plugins";
import { compose, distanceAlongRay, echoReading } from "@bowler-sdk/plugins/geometry";
import { withMeshes, type RayTarget } from "@bowler-sdk/plugins/geometry";
import type { MainModule, MjData, MjModel } from "@mujoco/mujoco";
import { at, poseAt, view } from "./arrays.js";
import { follow, leaderOf, type Axes, type Axis } from "./axes.js";
import { Drivetrain } from "./drivetrain.js";
import { imusOf, mountOf, writeModel, type ModelSource } from "./mjcf.js";
import type { Options } from "./options.js";
import { Surroundings } from "./surroundings.js";
import { RADIANS } from "./units.js";

const BLANK = { number: 0, boolean: false, string: "" };
const IMU_AXES = ["accel_x", "accel_y", "accel_z", "gyro_x", "gyro_y", "gyro_z"];
/** A step that falls short by no more than this rounding error still counts. */
const SLACK_MS = 1e-9;

/** A joint's places in MuJoCo's arrays of positions, of forces and, if it mimics, of constraints. */
interface Address {
  readonly position: number;
  readonly force: number;
  readonly constraint: number;
}

/** A robot in MuJoCo. Time advances in whole steps, and what is left over is carried on. */
export class PhysicsSimulation implements Simulation {
  readonly #engine: MainModule;
  readonly #source: ModelSource;
  readonly #loadMesh: SimulatorContext["loadMesh"];
  readonly #robot: RobotDescription;
  readonly #options: Options;
  readonly #axes: Axes;
  readonly #addresses = new Map<Axis, Address>();
  /** A tool without a jaw has no joint, and is where it was told to be. */
  readonly #toolValues = new Map<Axis, number>();
  readonly #drivetrain: Drivetrain;
  /** These three are replaced when solid obstacles change. */
  #model: MjModel;
  #data: MjData;
  #surroundings: Surroundings;
  #obstacles: readonly RayTarget[] = [];
  #remainderMs = 0;
  #isDisposed = false;

  constructor(engine: MainModule, source: ModelSource, loadMesh: SimulatorContext["loadMesh"]) {
    this.#engine = engine;
    this.#source = source;
    this.#loadMesh = loadMesh;
    this.#robot = source.robot;
    this.#options = source.options;
    this.#axes = source.axes;
    const model = (this.#model = engine.MjModel.from_xml_string(writeModel(source)));
    this.#data = new engine.MjData(model);
    const { mjOBJ_JOINT, mjOBJ_EQUALITY } = engine.mjtObj;
    for (const axis of this.#axes.values()) {
      if (!axis.joint) continue;
      const id = engine.mj_name2id(model, mjOBJ_JOINT.value, axis.joint);
      this.#addresses.set(axis, {
        position: at(model.jnt_qposadr, id),
        force: at(model.jnt_dofadr, id),
        constraint: engine.mj_name2id(model, mjOBJ_EQUALITY.value, axis.joint),
      });
    }
    this.#drivetrain = new Drivetrain(engine, model, source);
    this.#surroundings = new Surroundings(engine, model, this.#data, source);
    this.reset();
    if (this.#options.isGroundForObjects) this.#surroundings.exemptFromGround();
    for (const overlap of this.#surroundings.overlaps()) source.warn(overlap);
  }

  step(milliseconds: number): void {
    const { timestepMs } = this.#options;
    const data = this.#data;
    this.#remainderMs += milliseconds;
    this.#drivetrain.apply(this.#model, data);
    while (this.#remainderMs > timestepMs - SLACK_MS) {
      // The engine's memory may move as it grows, so these views are not kept.
      const [positions, forces] = [view(data.qpos), view(data.qfrc_applied)];
      for (const [{ motors }, address] of this.#addresses) {
        let effort = 0;
        for (const motor of motors.values())
          effort += motor.effort(at(positions, address.position), timestepMs / 1000);
        forces[address.force] = effort;
      }
      const expected = data.time + timestepMs / 2000;
      this.#engine.mj_step(this.#model, data);
      // When the simulation becomes unstable, MuJoCo silently starts again from time 0.
      if (!(data.time > expected))
        throw new Error("the physics became unstable; try a smaller timestep_ms");
      this.#remainderMs -= timestepMs;
    }
  }

  write(name: string, command: Command): void {
    const { joint, limb, link } = this.#resource(name);
    if (!joint) return this.#drivetrain.write(name, command);
    const axis = this.#axis(limb, link);
    const address = this.#addresses.get(axis);
    if (address) {
      axis.motors.get(name)?.command(command, at(this.#data.qpos, address.position));
      this.#setDrag(axis, address);
    } else if (typeof command !== "string")
      this.#setTool(axis, (Number(command.value) - joint.offset) * joint.scale);
  }

  read(name: string): Values {
    const resource = this.#resource(name);
    if (resource.type === "ultrasonic" && !resource.joint)
      return this.#options.inputs.get(name) ?? this.#echo(resource);
    const blanks = Object.entries(resource.readings ?? {}).map(
      ([key, { type }]) => [key, BLANK[type]] as const,
    );
    return {
      ...Object.fromEntries(blanks),
      ...this.#options.inputs.get(name),
      ...this.#sense(resource),
    };
  }

  joint(limb: string, link: string): number {
    return this.#valueOf(this.#axis(limb, link));
  }

  bodyPose(): Pose {
    return this.#robot.body.mobile ? poseAt(this.#data.qpos, 0) : this.#robot.body.pose;
  }

  sceneObjects(): readonly SceneObject[] {
    return this.#surroundings.objects.map((object, index) => ({
      ...object,
      pose: () => (this.#surroundings.objects[index] ?? object).pose(),
    }));
  }

  /** Sensors measure them all. They are solid for a wheeled robot, whose drives nothing checks. */
  async setObstacles(given: readonly Obstacle[]): Promise<void> {
    const { body, resources } = this.#robot;
    if (!body.wheels && !resources.some(({ type }) => type === "ultrasonic")) return;
    const obstacles = await withMeshes(given, this.#loadMesh);
    const hasAny = obstacles.length + this.#obstacles.length > 0;
    if (body.wheels && hasAny && !this.#isDisposed) this.#rebuild({ ...this.#source, obstacles });
    this.#obstacles = obstacles;
  }

  reset(): void {
    this.#engine.mj_resetData(this.#model, this.#data);
    this.#remainderMs = 0;
    this.#drivetrain.stop();
    for (const axis of this.#axes.values()) {
      const leader = leaderOf(axis, this.#axes);
      const value = leader ? follow(axis, restOf(leader)) : restOf(axis);
      const address = this.#addresses.get(axis);
      if (!address) {
        this.#setTool(axis, value);
        continue;
      }
      view(this.#data.qpos)[address.position] = value * axis.unit;
      for (const motor of axis.motors.values()) motor.holdAt(value * axis.unit);
      this.#setDrag(axis, address);
    }
    this.#engine.mj_forward(this.#model, this.#data);
    if (this.#robot.body.mobile) this.#surroundings.liftClearOfGround();
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#data.delete();
    this.#model.delete();
  }

  /** A compiled model cannot gain shapes, so a new one with the same joints takes over the state. */
  #rebuild(source: ModelSource): void {
    const model = this.#engine.MjModel.from_xml_string(writeModel(source));
    const data = new this.#engine.MjData(model);
    for (const key of ["dof_damping", "dof_armature", "eq_data"] as const)
      view(model[key]).set(view(this.#model[key]));
    for (const key of ["qpos", "qvel", "qfrc_applied"] as const)
      view(data[key]).set(view(this.#data[key]));
    data.time = this.#data.time;
    this.#data.delete();
    this.#model.delete();
    [this.#model, this.#data] = [model, data];
    this.#engine.mj_forward(model, data);
    this.#surroundings = new Surroundings(this.#engine, model, data, source);
    for (const overlap of this.#surroundings.overlaps()) source.warn(overlap);
  }

  #valueOf(axis: Axis): number {
    const address = this.#addresses.get(axis);
    if (address) return at(this.#data.qpos, address.position) / axis.unit;
    const leader = leaderOf(axis, this.#axes);
    return leader ? follow(axis, this.#valueOf(leader)) : (this.#toolValues.get(axis) ?? 0);
  }

  #setTool(tool: Axis, value: number): void {
    this.#toolValues.set(tool, value);
    for (const [axis, { constraint }] of this.#addresses) {
      if (leaderOf(axis, this.#axes) !== tool) continue;
      view(this.#model.eq_data)[constraint * this.#engine.mjNEQDATA] =
        follow(axis, value) * axis.unit;
    }
  }

  /** A servo's gears drag even when it is released, but a motor of unlimited strength would never let go. */
  #setDrag({ drag, motors }: Axis, address: Address): void {
    const dragging = [...motors.values()].filter(
      ({ isPowered, strength }) => isPowered || strength.maxEffort < Infinity,
    );
    view(this.#model.dof_damping)[address.force] = dragging.reduce(
      (sum, { strength }) => sum + strength.damping,
      drag,
    );
    view(this.#model.dof_armature)[address.force] = dragging.reduce(
      (sum, { armature }) => sum + armature,
      0,
    );
  }

  #sense(resource: ResourceDescription): Values {
    const { joint, limb = "", link = "", readings } = resource;
    if (joint && readings?.value) {
      const value = this.joint(limb, link) / joint.scale + joint.offset;
      return {
        value: readings.value.unit === "ticks" ? Math.round(value) : value,
        ...this.#senseMotor(resource, joint.scale),
      };
    }
    const ticks = this.#drivetrain.ticks(resource.name, this.#data);
    if (ticks !== undefined) return { value: ticks };
    const imu = imusOf(this.#robot).indexOf(resource);
    if (imu < 0) return {};
    const sensed = view(this.#data.sensordata).subarray(imu * IMU_AXES.length);
    return Object.fromEntries(
      IMU_AXES.map((axis, index) => [axis, at(sensed, index) / (index < 3 ? 1 : RADIANS)]),
    );
  }

  #echo(sensor: ResourceDescription): Values {
    const mount = mountOf(sensor, this.#source);
    if (!mount) return {};
    const from = compose(this.#surroundings.poseOf(mount.part), compose(mount.pose, sensor.pose));
    const objects = this.#surroundings.objects.flatMap((object) =>
      object.shapes.map((shape) => ({ ...shape, name: object.name, pose: object.pose() })),
    );
    return echoReading(distanceAlongRay(from, [...this.#obstacles, ...objects]));
  }

  /** What a servo on a bus reports beside its position, as far as physics knows it. */
  #senseMotor({ name, limb, link, readings }: ResourceDescription, scale: number): Values {
    const axis = this.#axis(limb, link);
    const [motor, address] = [axis.motors.get(name), this.#addresses.get(axis)];
    if (!motor || !address) return {};
    const speed = at(this.#data.qvel, address.force) / axis.unit / scale;
    return {
      ...(readings?.speed?.unit === "deg/s" && { speed }),
      ...(readings?.torque?.type === "boolean" && { torque: motor.isPowered }),
    };
  }

  #resource(name: string): ResourceDescription {
    const found = this.#robot.resources.find((resource) => resource.name === name);
    if (found) return found;
    throw new Error(`the robot has no resource "${name}"`);
  }

  #axis(limb = "", link = ""): Axis {
    const found = this.#axes.get(`${limb}/${link}`);
    if (found) return found;
    throw new Error(`the robot has no joint ${limb}/${link}`);
  }
}

/** A joint starts at 0, or at the limit nearest to it. */
function restOf({ link: { limits: [low, high] = [0, 0] } }: Axis): number {
  return Math.min(Math.max(0, low), high);
}
