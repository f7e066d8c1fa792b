import type { LimbDescription, Pose, ResourceDescription } from "@bowler-sdk/plugins";
import type { DriverValues, RobotDescription } from "@bowler-sdk/plugins";
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import type { Clock } from "../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import type { BodyGoal } from "../../robot/controller-types.js";
import type { RobotSpec } from "../../robot/file/schema.js";
import { clamp, toJoint } from "../../robot/joint-mapping.js";
import { baseOf, tipPose } from "../../robot/kinematics/forward.js";
import type { Controllers } from "./controllers/start-controllers.js";
import type { Drive, LoadContext } from "./drive.js";
import type { CollisionGuard } from "./motion/collision-guard.js";
import { actuatorsOf, Joint, linkMimics } from "./motion/joint.js";
import type { Limb } from "./motion/limb.js";
import { LimbMotion, type StartedMove } from "./motion/limb-motion.js";
import { MoveStarter } from "./motion/move-starter.js";
import { TipMoves } from "./motion/tip-moves.js";
import { watchLimits } from "./motion/watch-limits.js";
import type { PlannedResource, RobotPlan } from "./plan/plan.js";
import { wheelsOf, type Wheels } from "./wheels/wheels.js";

const MADE_SAFE = "it was made safe";

/** A limb, or one actuator. */
export type Part = Limb | ResourceDescription;

export interface RobotParts extends Pick<LoadContext, "clock" | "log"> {
  readonly drive: Drive;
  readonly controllers: Controllers;
  readonly collisions?: CollisionGuard;
}

/** A loaded robot: joints and tips, on top of whatever drives its resources. */
export class Robot {
  readonly description: RobotDescription;
  readonly spec: RobotSpec;
  readonly drive: Drive;
  readonly limbs: readonly Limb[];
  /** The resources that passed discovery. */
  readonly resources: readonly PlannedResource[];
  /** The last command for the body's control loop. Any safe state clears it. */
  goal: BodyGoal | undefined;
  readonly controllers: Controllers;
  readonly collisions: CollisionGuard | undefined;
  readonly moves: MoveStarter;
  readonly tipMoves: TipMoves;
  readonly wheels: Wheels | undefined;
  /** The simulator's clock if there is one, and otherwise the real one. */
  readonly clock: Clock;
  readonly #stopWatching: () => void;

  constructor(plan: RobotPlan, { drive, controllers, collisions, clock, log }: RobotParts) {
    const { description, spec } = plan;
    this.description = description;
    this.spec = spec;
    this.drive = drive;
    this.controllers = controllers;
    this.collisions = collisions;
    this.clock = drive.simulated?.clock ?? clock;
    this.resources = plan.resources.filter(({ name }) => drive.has(name));
    this.wheels = wheelsOf(plan, { drive, clock: this.clock, log });
    this.limbs = description.limbs.map((limb, index) => ({
      description: limb,
      joints: limb.links.map(
        (link, at) =>
          new Joint(
            limb.name,
            link,
            this.resources,
            drive,
            spec.limbs[index]?.links[at]?.controller,
          ),
      ),
      motion: new LimbMotion(drive, this.clock, (error) => {
        if (codeOf(error) === "MADE_SAFE") return;
        log("warn", `a move of ${limb.name} ended early: ${messageOf(error)}`);
      }),
    }));
    const joints = this.limbs.flatMap((limb) => limb.joints);
    linkMimics(joints);
    this.moves = new MoveStarter({
      clock: this.clock,
      log,
      limbs: this.limbs,
      collisions,
      bodyPose: () => this.bodyPose(),
      limpActuators: (limb) =>
        this.releasable(actuatorsOf(limb.joints)).filter((name) => !drive.isEngaged?.(name)),
    });
    this.tipMoves = new TipMoves({
      starter: this.moves,
      solvers: controllers.solvers,
      baseOf: (limb, frame) => this.#baseOf(limb, frame === "body" ? IDENTITY : this.bodyPose()),
      makeSafe: () => this.makeSafe(),
    });
    // The board may reconnect before a move's next write, and the move must not then continue.
    drive.onLoss(({ message }) => {
      for (const { description, motion } of this.limbs) {
        if (motion.isMoving) log("warn", `a move of ${description.name} ended early: ${message}`);
        motion.halt(message, { lost: true });
      }
      this.#haltAll();
    });
    this.#stopWatching = watchLimits(joints, {
      clock: this.clock,
      log,
      makeSafe: () => this.makeSafe(),
    });
  }

  /**
   * The body's pose in the world frame. It is the odometry of its wheels. Without any it comes from
   * the robot file, unless a simulator moves the body.
   */
  bodyPose(): Pose {
    return this.wheels?.estimate().pose ?? this.drive.bodyPose?.() ?? this.description.body.pose;
  }

  /**
   * The pose of a limb's tip in the world frame. A joint whose value is unknown has its assumed
   * value.
   */
  tip({ description }: Limb): Pose {
    return tipPose(
      description,
      this.#valuesOf(description),
      this.#baseOf(description, this.bodyPose()),
    );
  }

  /** The joints that decide where a limb's tip is: its own, and those that carry it. */
  jointsMovingTip({ description: { parent }, joints }: Limb): Joint[] {
    const carrier = this.#limbNamed(parent?.limb);
    if (!carrier) return [...joints];
    const count = carrier.joints.findIndex(({ link }) => link.name === parent?.link) + 1;
    return [
      ...this.jointsMovingTip({ ...carrier, joints: carrier.joints.slice(0, count) }),
      ...joints,
    ];
  }

  /**
   * Commands one actuator in its own units. If it drives a joint, the joint's limits apply and its
   * other actuators move too. It gives the move, if it began one.
   */
  async command(
    resource: ResourceDescription,
    values: DriverValues,
  ): Promise<StartedMove | undefined> {
    const { limb, joint } = this.jointOf(resource) ?? {};
    if (joint?.leader) {
      const message = `${resource.name} drives ${joint.key}, which mimics ${joint.leader.key}; move that joint`;
      throw new BowlerError("COMMAND_REFUSED", message);
    }
    // A control loop may have sent this just before a safe state, which it must not undo.
    if (joint?.isRegulated && joint.target === undefined) {
      const message = `${resource.name} belongs to the controller of ${joint.key}, which has no target; call set_joints`;
      throw new BowlerError("CONTROLLER_IDLE", message);
    }
    if (!limb || !joint || !resource.joint) {
      this.wheels?.giveWay(resource.name);
      await this.drive.write(new Map([[resource.name, values]]));
      return undefined;
    }
    const value = clamp(toJoint(Number(values.value), resource.joint), joint.limits);
    if (joint.isRegulated) {
      const commands = new Map<string, DriverValues>(
        joint.commandsFor(joint.limitSpeed(value, this.clock.now())),
      );
      commands.set(resource.name, { ...values, ...commands.get(resource.name) });
      await this.drive.write(commands);
      return undefined;
    }
    const extra = { resource: resource.name, values };
    return this.moves.moveJoints(limb, { targets: new Map([[joint, value]]), extra });
  }

  /** Ends the move of an actuator, and sends it to look for its home switch. */
  async home({ name, description, model }: PlannedResource, signal: AbortSignal): Promise<void> {
    await this.#stop(description, "hold", signal);
    signal.throwIfAborted();
    await this.drive.write(new Map([[name, { value: model.homePosition, home: true }]]));
  }

  /** The joint that an actuator moves, by itself or through a loop. */
  jointOf({ name }: ResourceDescription): { limb: Limb; joint: Joint } | undefined {
    for (const limb of this.limbs) {
      const joint = limb.joints.find(({ actuators }) => actuators.includes(name));
      if (joint) return { limb, joint };
    }
    return undefined;
  }

  /** Those of these actuators that have the functions `hold` and `release`. */
  releasable(actuators: readonly string[]): string[] {
    return this.resources
      .filter(
        ({ name, hasDriver, model }) => hasDriver && model.releasable && actuators.includes(name),
      )
      .map(({ name }) => name);
  }

  /** Ends the move of a limb or an actuator, and makes it safe. */
  makePartSafe(part: Part): Promise<void> {
    return this.drive.makeSafe(this.#halt(part).actuators);
  }

  /** Ends the move of a limb or an actuator, which then stands where it is and bears its load. */
  async hold(part: Part, signal: AbortSignal): Promise<void> {
    const releasable = await this.#stop(part, "hold", signal);
    signal.throwIfAborted();
    await this.drive.write(new Map(releasable.map((name) => [name, "engage"])));
  }

  /** Ends the move of a limb or an actuator, and lets go of all in it that can. */
  async release(part: Part, signal: AbortSignal): Promise<void> {
    await this.#stop(part, "release", signal);
  }

  makeSafe(): Promise<void> {
    const ofJoints = this.#haltAll();
    const own = this.resources.filter(({ model }) => model.command).map(({ name }) => name);
    return this.drive.makeSafe([...new Set([...ofJoints, ...own])]);
  }

  async close(): Promise<void> {
    this.#stopWatching();
    this.#haltAll();
    this.wheels?.close();
    await Promise.all([this.drive.close(), this.controllers.close(), this.collisions?.close()]);
  }

  #haltAll(): string[] {
    this.goal = undefined;
    this.wheels?.halt();
    return this.limbs.flatMap((limb) => this.#halt(limb).actuators);
  }

  /**
   * Ends the moves that command a part, and clears its targets. An actuator stands for its whole
   * joint, and a joint for all that it is tied to by mimics.
   */
  #halt(part: Part, reason = MADE_SAFE): { joints: Joint[]; actuators: string[] } {
    this.goal = undefined;
    if (!("joints" in part)) this.wheels?.giveWay(part.name);
    const own = "joints" in part ? part.joints : [this.jointOf(part)?.joint ?? []].flat();
    const joints = own.flatMap(({ group }) => group);
    for (const name of new Set(joints.map(({ limb }) => limb)))
      this.#limbNamed(name)?.motion.halt(reason);
    for (const joint of joints) joint.clearTarget();
    return {
      joints,
      actuators: "joints" in part || own.length > 0 ? actuatorsOf(own) : [part.name],
    };
  }

  /** Sends `command` to what is releasable in a part, and stops the rest. Gives the former. */
  async #stop(part: Part, command: "hold" | "release", signal: AbortSignal): Promise<string[]> {
    const { joints, actuators } = this.#halt(part, `${command} was called`);
    const releasable = this.releasable(actuators);
    // A motor would run on at the last command of its loop, which is idle now.
    const motors = joints.flatMap((joint) => joint.motors);
    if (motors.length > 0) await this.drive.makeSafe(motors);
    signal.throwIfAborted();
    const commands = actuators
      .filter((name) => releasable.includes(name) || !motors.includes(name))
      .map((name) => [name, releasable.includes(name) ? command : "hold"] as const);
    await this.drive.write(new Map(commands));
    return releasable;
  }

  #limbNamed(name: string | undefined): Limb | undefined {
    return this.limbs.find(({ description }) => description.name === name);
  }

  #valuesOf({ name }: LimbDescription): number[] {
    return this.#limbNamed(name)?.joints.map((joint) => joint.value ?? joint.assumedValue) ?? [];
  }

  #baseOf(limb: LimbDescription, body: Pose): Pose {
    return baseOf(limb, this.description, (carrier) => this.#valuesOf(carrier), body);
  }
}
