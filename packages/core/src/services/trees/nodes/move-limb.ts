import type { Behaviour, NodeType, TreeNode } from "../tree/node.js";
import type { TickResult } from "../tree/types.js";
import { CALL_PORTS, callFrom, reportCall } from "./device-call.js";

/** One move, from the node's first tick to its result or a halt. */
interface Run {
  readonly halt: AbortController;
  outcome?: PromiseSettledResult<unknown>;
}

/** Unlike CallDevice it does not block the tick, so the rest of the tree can watch and halt it. */
export const moveLimb: NodeType = {
  category: "leaf",
  ports: CALL_PORTS,
  create(node: TreeNode): Behaviour {
    let run: Run | undefined;
    return {
      tick(): TickResult {
        run ??= begin(node);
        return run.outcome ? reportCall(node, run.outcome) : "RUNNING";
      },
      end(halted) {
        if (halted) run?.halt.abort();
        run = undefined;
      },
    };
  },
};

function begin(node: TreeNode): Run {
  const run: Run = { halt: new AbortController() };
  const move = callFrom(node, { signal: run.halt.signal, untilArrival: true });
  void Promise.allSettled([move]).then(([outcome]) => (run.outcome = outcome));
  return run;
}
