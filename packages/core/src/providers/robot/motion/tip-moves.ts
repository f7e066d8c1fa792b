// Moves that are given by where a limb's tip should go.
import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import { BowlerError, codeOf } from "../../../base/errors.js";
import { runInTurns } from "../../../base/turns.js";
import { refuseFlip } from "../../../robot/kinematics/flips.js";
import { tipPose } from "../../../robot/kinematics/forward.js";
import { solutionSteps, type SolveOptions } from "../../../robot/kinematics/inverse.js";
import { checkTarget, deviationOf, type TipTarget } from "../../../robot/kinematics/target.js";
import { CONTROLLER_FAILED } from "../controllers/script-solver.js";
import type { Controllers } from "../controllers/start-controllers.js";
import { haltCheck, type Limb } from "./limb.js";
import type { StartedMove } from "./limb-motion.js";
import type { MoveStarter } from "./move-starter.js";
import { tipMovers, type LineMove } from "./plan-line-move.js";

export type Frame = "world" | "body";

export interface TipMove extends Pick<LineMove, "speed" | "durationMs"> {
  readonly target: TipTarget;
  readonly frame: Frame;
  readonly allowFlip: boolean;
}

export interface WaypointMove extends Pick<
  LineMove,
  "waypoints" | "speed" | "blend" | "durationMs"
> {
  readonly frame: Frame;
}

export interface TipMovesOptions {
  readonly starter: MoveStarter;
  readonly solvers: Controllers["solvers"];
  /** The pose of whatever carries a limb. */
  baseOf(limb: LimbDescription, frame: Frame): Pose;
  makeSafe(): Promise<void>;
}

export class TipMoves {
  readonly #options: TipMovesOptions;

  constructor(options: TipMovesOptions) {
    this.#options = options;
  }

  /** Solves for the joints, and takes each of them straight to its answer. */
  async byJoints(limb: Limb, move: TipMove): Promise<StartedMove> {
    const { target, frame, speed = Infinity, durationMs = 0 } = move;
    const { joints } = limb;
    const description = withJointLimits(limb);
    const base = this.#options.baseOf(description, frame);
    const near = joints.map((joint) => joint.start ?? joint.assumedValue);
    const throwIfHalted = haltCheck(limb);
    const solved = await this.#solve(description, target, { near, base }, throwIfHalted);
    throwIfHalted();
    const [goal, movers] = [checkTarget(target), tipMovers(joints)];
    // From an unknown start no swing can be judged. The answer says that the joints will jump.
    if (!move.allowFlip && movers.every(({ start }) => start !== undefined))
      refuseFlip(description, goal, solved, { near, base });
    const { distanceMm } = deviationOf(tipPose(description, near, base), goal);
    return this.#options.starter.moveJoints(limb, {
      targets: new Map(movers.map((joint) => [joint, solved[joints.indexOf(joint)] ?? NaN])),
      durationMs: Math.max(durationMs, (1000 * distanceMm) / speed),
    });
  }

  async alongLines(limb: Limb, { frame, ...move }: WaypointMove): Promise<StartedMove> {
    const { starter, solvers } = this.#options;
    const description = withJointLimits(limb);
    if (solvers.has(description.name)) {
      const message = `${description.name} has a solver of its own, which a line cannot keep to; move it by joints`;
      throw new BowlerError("COMMAND_REFUSED", message);
    }
    const base = this.#options.baseOf(description, frame);
    return starter.moveAlongLines(limb, { ...move, limb: description, joints: limb.joints, base });
  }

  async #solve(
    limb: LimbDescription,
    target: TipTarget,
    options: Required<SolveOptions>,
    throwIfHalted: () => void,
  ): Promise<number[]> {
    const solver = this.#options.solvers.get(limb.name);
    if (!solver) return runInTurns(solutionSteps(limb, target, options), throwIfHalted);
    try {
      return await solver.solve(limb, target, options);
    } catch (error) {
      if (codeOf(error) === CONTROLLER_FAILED) await this.#options.makeSafe();
      throw error;
    }
  }
}

/** A joint may have a limit on one side only, which its description cannot hold. */
function withJointLimits({ description, joints }: Limb): LimbDescription {
  return { ...description, links: joints.map(({ link, limits }) => ({ ...link, limits })) };
}
