import type { LimbDescription, Pose, ResourceDescription } from "@bowler-sdk/plugins";
import type { DriverValues, RobotDescription } from "@bowler-sdk/plugins";
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import type { Clock } from "../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { runInTurns } from "../../base/turns.js";
import type { BodyGoal } from "../../robot/controller-types.js";
import type { RobotSpec } from "../../robot/file/schema.js";
import { clamp, toJoint } from "../../robot/joint-mapping.js";
import { baseOf, tipPose } from "../../robot/kinematics/forward.js";
import { solutionSteps, type SolveOptions } from "../../robot/kinematics/inverse.js";
import type { TipTarget } from "../../robot/kinematics/target.js";
import { CONTROLLER_FAILED } from "./controllers/script-solver.js";
import type { Controllers } from "./controllers/start-controllers.js";
import type { Drive, LoadContext } from "./drive.js";
import type { CollisionGuard } from "./motion/collision-guard.js";
import { actuatorsOf, Joint, linkMimics } from "./motion/joint.js";
import { LimbMotion } from "./motion/limb-motion.js";
import { watchLimits } from "./motion/watch-limits.js";
import type { PlannedResource, RobotPlan } from "./plan/plan.js";

export interface Limb {
  readonly description: LimbDescription;
  readonly joints: readonly Joint[];
  readonly motion: LimbMotion;
}

/** A limb, or one actuator. */
export type Part = Limb | ResourceDescription;

export interface TipMove {
  readonly target: TipTarget;
  readonly frame: "world" | "body";
  readonly durationMs: number | undefined;
}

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
    // The board may reconnect before a move's next write, and the move must not then continue.
    drive.onLoss(({ message }) => {
      for (const { description, motion } of this.limbs)
        if (motion.isMoving) log("warn", `a move of ${description.name} ended early: ${message}`);
      this.#haltAll();
    });
    this.#stopWatching = watchLimits(joints, {
      clock: this.clock,
      log,
      makeSafe: () => this.makeSafe(),
    });
  }

  /**
   * The body's pose in the world frame. It comes from the robot file, unless a simulator moves the
   * body.
   */
  bodyPose(): Pose {
    return this.drive.bodyPose?.() ?? this.description.body.pose;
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
   * Starts joints moving, and has the limb's others take up their load, so that none of them swings.
   * Gives the time that the move will take.
   */
  moveJoints(
    limb: Limb,
    targets: ReadonlyMap<Joint, number>,
    durationMs: number | undefined,
  ): Promise<number> {
    const engage = this.releasable(actuatorsOf(limb.joints)).filter(
      (name) => !this.drive.isEngaged?.(name),
    );
    return limb.motion.move(targets, { durationMs, engage });
  }

  /** Solves for the joints and starts them moving. Gives the time that the move will take. */
  async moveTip(limb: Limb, { target, frame, durationMs }: TipMove): Promise<number> {
    const { description, joints, motion } = limb;
    const base = this.#baseOf(description, frame === "body" ? IDENTITY : this.bodyPose());
    const near = joints.map((joint) => joint.target ?? joint.value ?? joint.assumedValue);
    const { haltCount } = motion;
    const throwIfHalted = (): void => {
      if (motion.haltCount === haltCount) return;
      throw new BowlerError("MADE_SAFE", "the limb was made safe while the move was solved");
    };
    const solved = await this.#solve(limb, target, { near, base }, throwIfHalted);
    throwIfHalted();
    const targets = joints
      .map((joint, index) => [joint, solved[index] ?? NaN] as const)
      .filter(([{ isDriven, link }]) => isDriven && link.kind !== "tool");
    return this.moveJoints(limb, new Map(targets), durationMs);
  }

  /**
   * Commands one actuator in its own units. If it drives a joint, the joint's limits apply and its
   * other actuators move too.
   */
  async command(resource: ResourceDescription, values: DriverValues): Promise<void> {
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
    if (!limb || !joint || !resource.joint)
      return this.drive.write(new Map([[resource.name, values]]));
    const value = clamp(toJoint(Number(values.value), resource.joint), joint.limits);
    if (joint.isRegulated) {
      const commands = new Map<string, DriverValues>(
        joint.commandsFor(joint.limitSpeed(value, this.clock.now())),
      );
      commands.set(resource.name, { ...values, ...commands.get(resource.name) });
      return this.drive.write(commands);
    }
    await limb.motion.move(new Map([[joint, value]]), {
      extra: { resource: resource.name, values },
    });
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
    await Promise.all([this.drive.close(), this.controllers.close(), this.collisions?.close()]);
  }

  #haltAll(): string[] {
    this.goal = undefined;
    return this.limbs.flatMap((limb) => this.#halt(limb).actuators);
  }

  /**
   * Ends the moves that command a part, and clears its targets. An actuator stands for its whole
   * joint, and a joint for all that it is tied to by mimics.
   */
  #halt(part: Part): { joints: Joint[]; actuators: string[] } {
    this.goal = undefined;
    const own = "joints" in part ? part.joints : [this.jointOf(part)?.joint ?? []].flat();
    const joints = own.flatMap(({ group }) => group);
    for (const name of new Set(joints.map(({ limb }) => limb)))
      this.#limbNamed(name)?.motion.halt();
    for (const joint of joints) joint.clearTarget();
    return {
      joints,
      actuators: "joints" in part || own.length > 0 ? actuatorsOf(own) : [part.name],
    };
  }

  /** Sends `command` to what is releasable in a part, and stops the rest. Gives the former. */
  async #stop(part: Part, command: "hold" | "release", signal: AbortSignal): Promise<string[]> {
    const { joints, actuators } = this.#halt(part);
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

  async #solve(
    limb: Limb,
    target: TipTarget,
    options: Required<SolveOptions>,
    throwIfHalted: () => void,
  ): Promise<number[]> {
    const links = limb.joints.map(({ link, limits }) => ({ ...link, limits }));
    const description = { ...limb.description, links };
    const solver = this.controllers.solvers.get(description.name);
    if (!solver) return runInTurns(solutionSteps(description, target, options), throwIfHalted);
    try {
      return await solver.solve(description, target, options);
    } catch (error) {
      if (codeOf(error) === CONTROLLER_FAILED) await this.makeSafe();
      throw error;
    }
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
