import type { Command, LinkDescription, Pose, ResourceDescription } from "@bowler-sdk/plugins";
import type { RobotDescription, Simulation, Values } from "@bowler-sdk/plugins";
import type { MainModule, MjData, MjModel } from "@mujoco/mujoco";
import { heaviestLoad } from "./masses.js";
import { bearingDamping, imusOf, jointName, writeModel } from "./mjcf.js";
import { Motor } from "./motor.js";
import type { Options } from "./options.js";
import { METRES, RADIANS, unitOf } from "./units.js";

const BLANK = { number: 0, boolean: false, string: "" };
const IMU_AXES = ["accel_x", "accel_y", "accel_z", "gyro_x", "gyro_y", "gyro_z"];
/** A step that falls short by no more than this rounding error still counts. */
const SLACK_MS = 1e-9;

interface Axis {
  readonly link: LinkDescription;
  readonly motors: Map<string, Motor>;
  /** Its places in MuJoCo's arrays of positions and of forces. A tool has none. */
  address?: { readonly position: number; readonly force: number };
  /** A tool is where it was told to be. */
  toolValue: number;
}

/** A robot in MuJoCo. Time advances in whole steps, and what is left over is carried on. */
export class PhysicsSimulation implements Simulation {
  readonly #engine: MainModule;
  readonly #robot: RobotDescription;
  readonly #options: Options;
  readonly #axes = new Map<string, Axis>();
  readonly #model: MjModel;
  readonly #data: MjData;
  #remainderMs = 0;
  #isDisposed = false;

  constructor(engine: MainModule, robot: RobotDescription, options: Options) {
    this.#engine = engine;
    this.#robot = robot;
    this.#options = options;
    for (const { name, links } of robot.limbs) {
      for (const link of links) this.#axes.set(`${name}/${link.name}`, axisOf(robot, name, link));
    }
    const axes = [...this.#axes.values()];
    const motorsOf = (link: LinkDescription): Motor[] =>
      axes.filter((axis) => axis.link === link).flatMap(({ motors }) => [...motors.values()]);
    this.#model = engine.MjModel.from_xml_string(writeModel({ robot, options, motorsOf }));
    this.#data = new engine.MjData(this.#model);
    for (const axis of axes.filter(({ link }) => link.kind !== "tool")) {
      const id = engine.mj_name2id(
        this.#model,
        engine.mjtObj.mjOBJ_JOINT.value,
        jointName(robot, axis.link),
      );
      axis.address = {
        position: at(this.#model.jnt_qposadr, id),
        force: at(this.#model.jnt_dofadr, id),
      };
    }
    this.reset();
  }

  step(milliseconds: number): void {
    const { timestepMs } = this.#options;
    const data = this.#data;
    this.#remainderMs += milliseconds;
    while (this.#remainderMs > timestepMs - SLACK_MS) {
      // The engine's memory may move as it grows, so these views are not kept.
      const [positions, forces] = [view(data.qpos), view(data.qfrc_applied)];
      for (const { address, motors } of this.#axes.values()) {
        if (!address) continue;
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
    if (!joint) return;
    const axis = this.#axis(limb, link);
    if (axis.address) {
      axis.motors.get(name)?.command(command, at(this.#data.qpos, axis.address.position));
      this.#setDrag(axis);
    } else if (typeof command !== "string")
      axis.toolValue = (Number(command.value) - joint.offset) * joint.scale;
  }

  read(name: string): Values {
    const resource = this.#resource(name);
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
    const axis = this.#axis(limb, link);
    return axis.address
      ? at(this.#data.qpos, axis.address.position) / unitOf(axis.link)
      : axis.toolValue;
  }

  bodyPose(): Pose {
    if (!this.#robot.body.mobile) return this.#robot.body.pose;
    const [x = 0, y = 0, z = 0, qw = 1, qx = 0, qy = 0, qz = 0] = view(this.#data.qpos);
    return { x: x / METRES, y: y / METRES, z: z / METRES, qw, qx, qy, qz };
  }

  reset(): void {
    this.#engine.mj_resetData(this.#model, this.#data);
    this.#remainderMs = 0;
    for (const axis of this.#axes.values()) {
      const [low, high] = axis.link.limits ?? [0, 0];
      axis.toolValue = Math.min(Math.max(0, low), high);
      if (!axis.address) continue;
      const rest = axis.toolValue * unitOf(axis.link);
      view(this.#data.qpos)[axis.address.position] = rest;
      for (const motor of axis.motors.values()) motor.holdAt(rest);
      this.#setDrag(axis);
    }
    this.#engine.mj_forward(this.#model, this.#data);
    if (this.#robot.body.mobile) this.#liftClearOfGround();
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#data.delete();
    this.#model.delete();
  }

  /** A servo's gears drag even when it is released, but a motor of unlimited strength would never let go. */
  #setDrag({ address, link, motors }: Axis): void {
    if (!address) return;
    const dragging = [...motors.values()].filter(
      ({ isPowered, strength }) => isPowered || strength.maxEffort < Infinity,
    );
    view(this.#model.dof_damping)[address.force] = dragging.reduce(
      (sum, { strength }) => sum + strength.damping,
      bearingDamping(link),
    );
    view(this.#model.dof_armature)[address.force] = dragging.reduce(
      (sum, { armature }) => sum + armature,
      0,
    );
  }

  /** A robot that started inside the ground would be thrown out of it. */
  #liftClearOfGround(): void {
    if (this.#options.groundZ === undefined) return;
    const gaps = Array.from({ length: this.#model.ngeom }, (_, geom) =>
      at(this.#model.geom_contype, geom) === 0
        ? 0
        : this.#engine.mj_geomDistance(this.#model, this.#data, 0, geom, 1, null),
    );
    const positions = view(this.#data.qpos);
    positions[2] = at(positions, 2) - Math.min(0, ...gaps);
    this.#engine.mj_forward(this.#model, this.#data);
  }

  #sense(resource: ResourceDescription): Values {
    const { joint, limb = "", link = "", readings } = resource;
    if (joint && readings?.value) {
      const value = this.joint(limb, link) / joint.scale + joint.offset;
      return { value: readings.value.unit === "ticks" ? Math.round(value) : value };
    }
    const imu = imusOf(this.#robot).indexOf(resource);
    if (imu < 0) return {};
    const sensed = view(this.#data.sensordata).subarray(imu * IMU_AXES.length);
    return Object.fromEntries(
      IMU_AXES.map((axis, index) => [axis, at(sensed, index) / (index < 3 ? 1 : RADIANS)]),
    );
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

function axisOf(robot: RobotDescription, limb: string, link: LinkDescription): Axis {
  const load = heaviestLoad(robot);
  const motors = robot.resources
    .filter(
      (resource) =>
        resource.joint && resource.command && resource.limb === limb && resource.link === link.name,
    )
    .map((resource) => [resource.name, new Motor(resource, link, load)] as const);
  return { link, motors: new Map(motors), toolValue: 0 };
}

/** The bindings leave their typed arrays untyped. */
function view(array: unknown): Float64Array {
  return array as Float64Array;
}

function at(array: unknown, index: number): number {
  return view(array)[index] ?? NaN;
}
