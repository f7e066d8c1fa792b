import type { Command, WheelDescription } from "@bowler-sdk/plugins";
import type { MainModule, MjData, MjModel } from "@mujoco/mujoco";
import { at, view } from "./arrays.js";
import type { ModelSource } from "./mjcf.js";
import { gearingOf, WheelMotor } from "./wheel-motor.js";
import { SIDES } from "./wheels.js";

interface Wheel {
  readonly description: WheelDescription;
  readonly motor: WheelMotor;
  /** Its places in MuJoCo's arrays of positions and of forces. */
  readonly position: number;
  readonly force: number;
}

/** The motors and encoders of a body's wheels, if it has any. */
export class Drivetrain {
  readonly #wheels: readonly Wheel[];

  constructor(engine: MainModule, model: MjModel, { robot, mass }: ModelSource) {
    const { wheels } = robot.body;
    this.#wheels = !wheels
      ? []
      : SIDES.map((side) => {
          const id = engine.mj_name2id(model, engine.mjtObj.mjOBJ_JOINT.value, side);
          const resource = robot.resources.find(({ name }) => name === wheels[side].motor);
          return {
            description: wheels[side],
            motor: new WheelMotor(resource, gearingOf(wheels, mass)),
            position: at(model.jnt_qposadr, id),
            force: at(model.jnt_dofadr, id),
          };
        });
  }

  write(resource: string, command: Command): void {
    this.#wheels.find(({ description }) => description.motor === resource)?.motor.command(command);
  }

  stop(): void {
    for (const { motor } of this.#wheels) motor.command("hold");
  }

  /** Hands the motors' present commands to the engine. */
  apply(model: MjModel, data: MjData): void {
    for (const { motor, force } of this.#wheels) {
      view(data.qfrc_applied)[force] = motor.torque;
      view(model.dof_damping)[force] = motor.damping;
    }
  }

  /** The count of a resource, if it is a wheel's encoder. */
  ticks(resource: string, data: MjData): number | undefined {
    const wheel = this.#wheels.find(({ description }) => description.encoder === resource);
    if (!wheel) return undefined;
    const turns = at(data.qpos, wheel.position) / (2 * Math.PI);
    // Adding 0 turns -0 into 0.
    return Math.round(turns * (wheel.description.ticksPerTurn ?? 0)) + 0;
  }
}
