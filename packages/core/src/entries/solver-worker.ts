// The thread of one limb's own inverse kinematics.
import { workerData } from "node:worker_threads";
import type { SolverRequest } from "../robots/controllers/script-solver.js";
import type { SolverContext } from "../robots/controllers/types.js";
import { tipPose } from "../robots/kinematics/forward.js";
import { solveTip } from "../robots/kinematics/inverse.js";
import { answerRequests, loadFunction } from "../base/user-code/script-worker.js";

const solve = await loadFunction(workerData as string);

answerRequests((request: SolverRequest) => {
  const context: SolverContext = {
    ...request,
    forward: (joints) => tipPose(request.limb, joints),
    inverse: (target, near = request.near) => solveTip(request.limb, target, { near }),
  };
  return solve(context);
});
