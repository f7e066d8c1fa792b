import type { LimbDescription, Pose } from "@bowler-sdk/plugins";
import { compose, IDENTITY, invert } from "@bowler-sdk/plugins/geometry";
import { BowlerError, codeOf, messageOf } from "../../../base/errors.js";
import { describeFound } from "../../../base/files/describe-issue.js";
import { ScriptWorker } from "../../../base/user-code/script-worker.js";
import type { SolverContext } from "../../../robot/controller-types.js";
import type { SolverSpec } from "../../../robot/file/script-schemas.js";
import { tipPose } from "../../../robot/kinematics/forward.js";
import type { SolveOptions } from "../../../robot/kinematics/inverse.js";
import {
  checkTarget,
  isWithin,
  deviationOf,
  targetOf,
  unreachableError,
  type TipTarget,
} from "../../../robot/kinematics/target.js";

export const CONTROLLER_FAILED = "CONTROLLER_FAILED";

export type SolverRequest = Pick<SolverContext, "limb" | "target" | "near" | "args">;

/**
 * A limb's own inverse kinematics script. Each answer is checked against the limits and the target.
 */
export class ScriptSolver {
  readonly #spec: SolverSpec;
  readonly #file: string;
  readonly #worker: ScriptWorker;

  /** `module` is the compiled form of `file`. */
  constructor(spec: SolverSpec, file: string, module: string) {
    this.#spec = spec;
    this.#file = file;
    this.#worker = new ScriptWorker({
      entry: "solver-worker",
      data: module,
      code: CONTROLLER_FAILED,
    });
  }

  async start(): Promise<void> {
    await this.#worker.start().catch((error: unknown) => this.#fail(messageOf(error)));
  }

  async solve(
    limb: LimbDescription,
    target: TipTarget,
    { near, base }: Required<SolveOptions>,
  ): Promise<number[]> {
    const { args, timeout_ms: timeoutMs, tolerance } = this.#spec;
    const goal = checkTarget(target);
    const fromRoot: Pose = invert(compose(base, limb.root));
    const local = targetOf({ ...goal, pose: compose(fromRoot, goal.pose) });
    const request: SolverRequest = { limb: { ...limb, root: IDENTITY }, target: local, near, args };
    const answer = await this.#worker.ask(request, timeoutMs).catch((error: unknown) => {
      if (codeOf(error) === "TARGET_UNREACHABLE") throw error;
      void this.#worker.close();
      return this.#fail(messageOf(error));
    });
    if (answer === undefined || answer === null) {
      throw new BowlerError(
        "TARGET_UNREACHABLE",
        `the solver of ${limb.name} has no answer for this target`,
      );
    }
    const joints = this.#checked(answer, limb, near);
    const deviation = deviationOf(tipPose(limb, joints, base), goal);
    if (!isWithin(deviation, tolerance)) throw unreachableError(limb.name, goal, deviation);
    return joints;
  }

  close(): Promise<void> {
    return this.#worker.close();
  }

  #checked(answer: unknown, { name, links }: LimbDescription, near: readonly number[]): number[] {
    if (
      !Array.isArray(answer) ||
      answer.length !== links.length ||
      !answer.every(Number.isFinite)
    ) {
      const found = Array.isArray(answer) ? `[${answer.join(", ")}]` : describeFound(answer);
      this.#fail(`expected ${links.length} finite numbers, found ${found}`);
    }
    const values = links.map(
      (
        { name: link, kind, passive, mimic, limits: [low, high] = [-Infinity, Infinity] },
        index,
      ) => {
        if (passive || mimic || kind === "tool") return near[index] ?? 0;
        const value = Number(answer[index]);
        if (value >= low && value <= high) return value;
        const message = `the solver needs ${name}/${link} at ${value}, and it can move from ${low} to ${high}`;
        throw new BowlerError("TARGET_UNREACHABLE", message);
      },
    );
    // A follower goes where its leader takes it, whatever the solver says.
    return links.map(({ mimic }, index) => {
      const leader = links.findIndex((link) => mimic?.limb === name && link.name === mimic.link);
      const value = values[leader];
      return mimic && value !== undefined
        ? mimic.multiplier * value + mimic.offset
        : (values[index] ?? 0);
    });
  }

  #fail(problem: string): never {
    const file = this.#file;
    throw new BowlerError(CONTROLLER_FAILED, `the solver ${file} failed: ${problem}`, {
      location: { file },
    });
  }
}
