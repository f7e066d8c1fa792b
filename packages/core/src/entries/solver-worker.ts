// The thread of one limb's own inverse kinematics.
import { workerData } from "node:worker_threads";
import { answerRequests, loadFunction } from "../base/user-code/script-worker.js";
import type { SolverRequest } from "../providers/robot/controllers/script-solver.js";
import type { SolverContext } from "../robot/controller-types.js";
import { tipPose } from "../robot/kinematics/forward.js";
import { solveTip } from "../robot/kinematics/inverse.js";

const solve = await loadFunction(workerData as string);

answerRequests((request: SolverRequest) => {
  const context: SolverContext = {
    ...request,
    forward: (joints) => tipPose(request.limb, joints),
    inverse: (target, near = request.near) => solveTip(request.limb, target, { near }),
  };
  return solve(context);
});
