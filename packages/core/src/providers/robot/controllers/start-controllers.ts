import type { LoopDeclaration } from "../../../model/loop-declaration.js";
import { scriptFile } from "../../../robot/file/check-scripts.js";
import type { RobotPlan } from "../plan/plan.js";
import { declareLoops } from "./declare-loops.js";
import { ScriptSolver } from "./script-solver.js";

/** A robot's control scripts. Solvers run in the provider, and loops in the runtime. */
export interface Controllers {
  /** The solvers, by limb name. */
  readonly solvers: ReadonlyMap<string, ScriptSolver>;
  /** The loops, which the provider only declares. */
  readonly loops: readonly LoopDeclaration[];
  close(): Promise<void>;
}

/** Starts the solvers. Loops are only compiled, so that a fault in one fails the load and not a move. */
export async function startControllers(plan: RobotPlan, signal: AbortSignal): Promise<Controllers> {
  const { limbs } = plan.spec;
  const solvers = new Map<string, ScriptSolver>();
  const loops = declareLoops(plan);
  if (loops.length === 0 && !limbs.some(({ controller }) => controller)) {
    return { solvers, loops, close: () => Promise.resolve() };
  }
  const { ScriptBundles } = await import("../../../base/user-code/script-bundles.js");
  const bundles = new ScriptBundles(signal);
  const close = async (): Promise<void> => {
    await Promise.all([...solvers.values()].map((solver) => solver.close()));
    await bundles.close();
  };
  try {
    for (const { script } of loops) await bundles.compile(script);
    for (const { name, controller } of limbs) {
      if (!controller) continue;
      const source = scriptFile(controller.script, plan.file);
      const solver = new ScriptSolver(controller, source, await bundles.compile(source));
      solvers.set(name, solver);
      await solver.start();
    }
    return { solvers, loops, close };
  } catch (error) {
    await close();
    throw error;
  }
}
