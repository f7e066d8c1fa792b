import type { Pose } from "@bowler-sdk/plugins";
import type { Clock } from "../../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../../base/errors.js";
import { runInTurns } from "../../../base/turns.js";
import type { LoadContext } from "../drive.js";
import type { CollisionGuard } from "./collision-guard.js";
import type { Joint } from "./joint.js";
import { haltCheck, type Limb } from "./limb.js";
import type { BeginOptions, StartedMove } from "./limb-motion.js";
import { planJointMove, type JointMove } from "./plan-joint-move.js";
import { lineMoveSteps, tipMovers, type LineMove } from "./plan-line-move.js";
import { robotPathSteps } from "./robot-path.js";
import type { MovePlan } from "./track.js";

const MAX_ATTEMPTS = 8;
/** How much longer than the last one a plan is expected to take. */
const LEAD_FACTOR = 2;

export interface MoveStarterOptions extends Pick<LoadContext, "log"> {
  readonly clock: Clock;
  readonly limbs: readonly Limb[];
  readonly collisions: CollisionGuard | undefined;
  bodyPose(): Pose;
  /** The actuators of a limb that do not bear their load. */
  limpActuators(limb: Limb): string[];
}

interface Request extends Pick<BeginOptions, "extra"> {
  readonly limb: Limb;
  /** The joints that the plan starts from. */
  readonly joints: readonly Joint[];
  plan(startsAt: number, throwIfHalted: () => void): MovePlan | Promise<MovePlan>;
}

/**
 * Plans each move, has it checked for collisions, and begins it. A refusal leaves the moves under
 * way as they are. While they go on, a plan is made for a moment shortly after it will be ready.
 */
export class MoveStarter {
  readonly #options: MoveStarterOptions;
  #queue: Promise<unknown> = Promise.resolve();
  #lastPlanningMs = 0;

  constructor(options: MoveStarterOptions) {
    this.#options = options;
    options.collisions?.onChange(() => this.#inTurn(() => this.#brakeIfInTheWay()));
  }

  async moveJoints(limb: Limb, move: JointMove): Promise<StartedMove> {
    const request = {
      limb,
      joints: [...move.targets.keys()],
      extra: move.extra,
      plan: (startsAt: number) => planJointMove(limb.motion, move, startsAt),
    };
    if (this.#options.collisions?.isActive) return this.#start(request);
    const now = this.#options.clock.now();
    return this.#begin(request, request.plan(now), now);
  }

  moveAlongLines(limb: Limb, move: LineMove): Promise<StartedMove> {
    return this.#start({
      limb,
      joints: tipMovers(limb.joints),
      plan: (startsAt, throwIfHalted) =>
        runInTurns(lineMoveSteps(limb.motion, move, startsAt), throwIfHalted),
    });
  }

  async #start(request: Request): Promise<StartedMove> {
    const throwIfHalted = haltCheck(request.limb);
    // The next move need not wait for this one's first write, so that is wrapped.
    const { started } = await this.#inTurn(() => this.#planAndBegin(request, throwIfHalted));
    return started;
  }

  async #planAndBegin(
    request: Request,
    throwIfHalted: () => void,
  ): Promise<{ started: Promise<StartedMove> }> {
    const { clock, collisions, limbs } = this.#options;
    const { limb } = request;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      throwIfHalted();
      const involved = collisions?.isActive ? limbs : [{ ...limb, joints: request.joints }];
      const revision = revisionOf(involved);
      const began = clock.now();
      const isMoving = involved.some(({ motion }) => motion.endsAt > began);
      const startsAt = began + (isMoving ? LEAD_FACTOR * this.#lastPlanningMs : 0);
      const plan = await request.plan(startsAt, throwIfHalted);
      if (collisions?.isActive) await this.#check(limb, startsAt, throwIfHalted, plan);
      throwIfHalted();
      const now = clock.now();
      this.#lastPlanningMs = now - began;
      if (revisionOf(involved) !== revision || (isMoving && now > startsAt)) continue;
      return { started: this.#begin(request, plan, startsAt) };
    }
    const message = `${limb.description.name} kept changing its course while the move was worked out`;
    throw new BowlerError("MOVE_OVERTAKEN", message);
  }

  /** A whole limb takes up its load, so that none of its joints swings. One actuator moves alone. */
  #begin({ limb, extra }: Request, plan: MovePlan, startsAt: number): Promise<StartedMove> {
    const engage = extra ? [] : this.#options.limpActuators(limb);
    return limb.motion.begin(plan, startsAt, { extra, engage });
  }

  async #check(limb: Limb, startsAt: number, check: () => void, plan?: MovePlan): Promise<void> {
    const { limbs, collisions } = this.#options;
    const rows = await runInTurns(robotPathSteps(limbs, startsAt, plan), check);
    const bodyPose = this.#options.bodyPose();
    await collisions?.check({ ...rows, bodyPose, limb: limb.description.name });
  }

  async #brakeIfInTheWay(): Promise<void> {
    const { limbs, collisions, clock, log } = this.#options;
    const moving = limbs.find(({ motion }) => motion.endsAt > clock.now());
    if (!moving || !collisions?.isActive) return;
    try {
      await this.#check(moving, clock.now(), () => undefined);
    } catch (error) {
      const reason = `the obstacles changed: ${messageOf(error)}`;
      log("warn", `the robot is braking, as ${reason}`);
      const brakings = limbs.map(({ motion }) => motion.brake(reason));
      await Promise.all(brakings).catch((failure: unknown) => {
        if (codeOf(failure) !== "MADE_SAFE") throw failure;
      });
    }
  }

  /** Two limbs that were checked side by side might run into each other. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }
}

function revisionOf(limbs: readonly Limb[]): number {
  return limbs.flatMap(({ joints }) => joints).reduce((sum, { revision }) => sum + revision, 0);
}
