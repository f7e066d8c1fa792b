import type { Command, Pose, ResourceDescription, ResourceSimulator } from "@bowler-sdk/plugins";
import type { DriverCommand, DriverValues, Obstacle } from "@bowler-sdk/plugins";
import type { RobotDescription, SceneObject, Simulation, Values } from "@bowler-sdk/plugins";
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { every, type Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import { VirtualClock } from "../../base/virtual-clock.js";
import type { SimulatorConnection } from "../../model/config/robot-entry.js";
import { boundsOf, fromJoint, jointKeyOf, UNBOUNDED } from "../../robot/joint-mapping.js";
import { meshContext } from "../../robot/meshes/mesh-loader.js";
import { errorOf, type Loss } from "../side-channel/loss-notice.js";
import type { CollisionChecker } from "./collisions/collision-checker.js";
import { valuesAfter, refuseResource, type Drive, type LoadContext } from "./drive.js";
import type { DriveStatus, SimulatedTime } from "./drive.js";
import { keepPace, MAX_CATCH_UP_MS } from "./keep-pace.js";
import { step } from "./load-steps.js";
import type { RobotPlan } from "./plan/plan.js";
import { sceneObjectsOf } from "./scene-objects.js";
import { SimulatedCounts } from "./simulated-counts.js";

const TICK_MS = 10;

/** Steps 3 and 4 on a resource-level simulator. */
export async function startSimulation(
  plan: RobotPlan,
  simulator: ResourceSimulator,
  { options = {}, stepped }: Pick<SimulatorConnection, "options" | "stepped">,
  scene: Pick<CollisionChecker, "obstacles" | "onChange">,
  context: LoadContext,
): Promise<Drive> {
  const ideal = idealActuators(plan.description);
  const robot = { ...plan.description, resources: [...plan.description.resources, ...ideal] };
  const simulation = await step("support", () =>
    simulator.initialise(robot, { dataDir: context.dataDir, options, ...meshContext(context.log) }),
  );
  const present = new Map<string, Command | undefined>(ideal.map(({ name }) => [name, "hold"]));
  try {
    return await step("discovery", async () => {
      for (const resource of plan.resources) {
        try {
          simulation.read(resource.name);
          present.set(resource.name, resource.safe);
        } catch (error) {
          refuseResource(resource, messageOf(error), context);
        }
      }
      const drive = new SimulatedDrive(
        simulation,
        sceneObjectsOf(simulation, plan.description),
        present,
        plan,
        stepped ? new VirtualClock() : context.clock,
      );
      await drive.makeSafe([...present.keys()]);
      await drive.setObstacles(scene.obstacles);
      scene.onChange(() => drive.setObstacles(scene.obstacles));
      drive.start();
      return drive;
    });
  } catch (error) {
    await simulation.dispose();
    throw error;
  }
}

/** So that a robot can be simulated before it has any resources. */
function idealActuators({ limbs, resources }: RobotDescription): ResourceDescription[] {
  const driven = new Set(resources.filter(({ command }) => command).map(jointKeyOf));
  return limbs
    .flatMap(({ name: limb, links }) =>
      links
        .filter(({ passive }) => !passive)
        .map(({ name: link, limits }): ResourceDescription => ({
          name: `${limb}/${link}`,
          type: "ideal",
          settings: {},
          command: { value: { type: "number", ...boundsOf(limits ?? UNBOUNDED) } },
          limb,
          link,
          pose: IDENTITY,
          joint: { offset: 0, scale: 1 },
        })),
    )
    .filter(({ name }) => !driven.has(name));
}

class SimulatedDrive implements Drive {
  readonly simulated: SimulatedTime;
  readonly objects: readonly SceneObject[];
  readonly #simulation: Simulation;
  /** The safe command of each resource that is present. */
  readonly #present: ReadonlyMap<string, Command | undefined>;
  /** The resources whose driver the simulator stands in for. */
  readonly #ofDriver: ReadonlyMap<string, ResourceDescription>;
  readonly #hasWheels: boolean;
  readonly #counts: SimulatedCounts;
  readonly #released = new Set<string>();
  readonly #commanded = new Map<string, DriverValues | undefined>();
  readonly #clock: Clock;
  /** The real clock, if `#clock` is one that has to be kept in pace with it. */
  readonly #pace: Clock | undefined;
  #steppedTo: number;
  #elapsedMs = 0;
  #obstaclesShown = Promise.resolve();
  readonly #lossListeners: ((loss: Loss) => void)[] = [];
  #problem: Loss | undefined;
  #stopClock: (() => void) | undefined;
  #stopPace: (() => void) | undefined;

  constructor(
    simulation: Simulation,
    objects: readonly SceneObject[],
    present: ReadonlyMap<string, Command | undefined>,
    { resources, description: { body } }: RobotPlan,
    clock: Clock,
  ) {
    this.#simulation = simulation;
    this.objects = objects;
    this.#present = present;
    this.#hasWheels = body.wheels !== undefined;
    const ofDriver = resources.filter(({ hasDriver }) => hasDriver);
    this.#ofDriver = new Map(ofDriver.map(({ name, description }) => [name, description]));
    this.#counts = new SimulatedCounts(simulation, resources);
    // Objects can be slow to simulate. On a clock of its own the work comes a tick at a time, so
    // a stop gets in between, and a move waits for the physics, where a leap would fling its load.
    // On that clock a drive also lapses on time, so the way that it takes does not depend on luck.
    const needsOwnClock = objects.length > 0 || this.#hasWheels;
    this.#pace = needsOwnClock && !(clock instanceof VirtualClock) ? clock : undefined;
    this.#clock = this.#pace ? new VirtualClock() : clock;
    this.#steppedTo = this.#clock.now();
    this.simulated = {
      clock: this.#clock,
      elapsedMs: () => this.#elapsedMs,
      step:
        clock instanceof VirtualClock
          ? (milliseconds, signal) => this.#step(clock, milliseconds, signal)
          : undefined,
      reset: () => this.#reset(),
    };
  }

  get status(): DriveStatus {
    return { problem: this.#problem, flashes: 0 };
  }

  start(): void {
    this.#stopClock = every(this.#clock, TICK_MS, () => this.#catchUp());
    if (this.#pace && this.#clock instanceof VirtualClock)
      this.#stopPace = keepPace(this.#clock, this.#pace);
  }

  has(resource: string): boolean {
    return this.#present.has(resource);
  }

  write(commands: ReadonlyMap<string, DriverCommand>): Promise<void> {
    return new Promise((resolve) => {
      this.#catchUp();
      this.#refuseIfFailed();
      for (const [resource, command] of commands) {
        const simulated = this.#translate(resource, command);
        if (simulated) this.#simulation.write(resource, simulated);
        this.#counts.note(resource, command);
        const wasCutShort = command === "hold" && this.#ofDriver.has(resource);
        const before = wasCutShort ? undefined : this.#commanded.get(resource);
        this.#commanded.set(resource, valuesAfter(command, before));
      }
      resolve();
    });
  }

  makeSafe(resources: readonly string[]): Promise<void> {
    const commands = resources.flatMap((name) => {
      const safe = this.#present.get(name);
      return safe ? [[name, safe] as const] : [];
    });
    return this.write(new Map(commands));
  }

  commanded(resource: string): DriverValues | undefined {
    return this.#commanded.get(resource);
  }

  isEngaged(resource: string): boolean {
    return !this.#released.has(resource);
  }

  read(resource: string): ReturnType<Drive["read"]> {
    // Wheels are regulated by their counts, which must therefore be of this very moment.
    if (this.#hasWheels) this.#catchUp();
    const values = this.#simulation.read(resource);
    const counted = this.#counts.read(resource);
    return { values: counted ? { ...values, ...counted } : values, ageMs: 0 };
  }

  onLoss(listener: (loss: Loss) => void): void {
    this.#lossListeners.push(listener);
  }

  joint(limb: string, link: string): number {
    return this.#simulation.joint(limb, link);
  }

  bodyPose(): Pose | undefined {
    return this.#simulation.bodyPose?.();
  }

  setObstacles(obstacles: readonly Obstacle[]): Promise<void> {
    const show = async (): Promise<void> => this.#simulation.setObstacles?.(obstacles);
    this.#obstaclesShown = this.#obstaclesShown.then(show, show);
    return this.#obstaclesShown;
  }

  async close(): Promise<void> {
    this.#stopClock?.();
    this.#stopPace?.();
    await this.#simulation.dispose();
  }

  /** A simulator knows neither bytes nor `engage`. */
  #translate(resource: string, command: DriverCommand): Command | undefined {
    if (command === "hold") return this.#released.has(resource) ? undefined : command;
    if (command === "release") {
      if (this.#ofDriver.has(resource)) this.#released.add(resource);
      return command;
    }
    const wasReleased = this.#released.delete(resource);
    if (command === "engage") return wasReleased ? this.#presentPosition(resource) : undefined;
    const plain = Object.entries(command).filter(([, value]) => !(value instanceof Uint8Array));
    return Object.fromEntries(plain) as Values;
  }

  /** The command that has an actuator bear its load where it is. */
  #presentPosition(resource: string): Command {
    const { joint, limb = "", link = "" } = this.#ofDriver.get(resource) ?? {};
    return joint ? { value: fromJoint(this.#simulation.joint(limb, link), joint) } : "hold";
  }

  #catchUp(): void {
    const now = this.#clock.now();
    const milliseconds = Math.min(now - this.#steppedTo, MAX_CATCH_UP_MS);
    this.#steppedTo = now;
    if (milliseconds <= 0 || this.#problem !== undefined) return;
    try {
      this.#simulation.step(milliseconds);
      this.#elapsedMs += milliseconds;
    } catch (error) {
      const message = `the simulation has failed, and needs a reset: ${messageOf(error)}`;
      this.#problem = { code: "SIMULATION_FAILED", message };
      for (const listener of this.#lossListeners) listener(this.#problem);
    }
  }

  async #step(clock: VirtualClock, milliseconds: number, signal: AbortSignal): Promise<void> {
    await clock.advance(milliseconds, { signal });
    this.#catchUp();
    this.#refuseIfFailed();
    if (signal.aborted)
      throw new BowlerError("MADE_SAFE", `the step was cut short at ${this.#elapsedMs} ms`);
  }

  #reset(): Promise<void> {
    this.#simulation.reset();
    this.#commanded.clear();
    this.#released.clear();
    this.#counts.reset();
    this.#steppedTo = this.#clock.now();
    this.#elapsedMs = 0;
    this.#problem = undefined;
    return this.makeSafe([...this.#present.keys()]);
  }

  #refuseIfFailed(): void {
    if (this.#problem) throw errorOf(this.#problem);
  }
}
