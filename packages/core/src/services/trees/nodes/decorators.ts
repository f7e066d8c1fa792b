import { testScript } from "../script/evaluate.js";
import { whyFalse } from "./why-false.js";
import { type Behaviour, type NodeType, type TreeNode, yieldToAncestors } from "../tree/node.js";
import type { PortSpecs } from "../tree/ports.js";
import type { TickResult } from "../tree/types.js";
import { convert, type DataType, type TreeValue } from "../values.js";

function decorator(ports: PortSpecs, create: (node: TreeNode) => Behaviour): NodeType {
  return { category: "decorator", ports, create };
}

function mapResults(results: Partial<Record<TickResult, TickResult>>): NodeType {
  return decorator({}, (node) => ({
    *tick() {
      const result = yield* node.child().tick();
      if (result !== "RUNNING") node.child().reset();
      const mapped = results[result] ?? result;
      return result === "SUCCESS" && mapped === "FAILURE"
        ? node.fail(`its child ${node.child().definition.name} succeeded`)
        : mapped;
    },
  }));
}

/** Reruns the child each time that it returns `again`, up to the count in `port`. */
function repeating(port: string, again: "SUCCESS" | "FAILURE"): NodeType {
  return decorator({ [port]: { type: "int64" } }, (node) => {
    let rounds = 0;
    return {
      *tick(starting) {
        if (starting) rounds = 0;
        const [limit, child] = [node.ports.count(port), node.child()];
        const hasRoundsLeft = (): boolean => limit === -1 || rounds < limit;
        while (hasRoundsLeft()) {
          const wasRunning = child.isRunning;
          const result = yield* child.tick();
          if (result !== again) return result;
          rounds++;
          child.reset();
          if (!wasRunning && hasRoundsLeft()) return yieldToAncestors(node);
        }
        return again;
      },
    };
  });
}

const timeout = decorator({ msec: { type: "int64", min: 0n } }, (node) => {
  let cancel: (() => void) | undefined;
  const state = { expired: false, childIsTicking: false };
  const hasExpired = (): boolean => state.expired;
  const expire = (): void => {
    state.expired = true;
    if (!state.childIsTicking) node.child().reset();
  };
  let limitMs = 0;
  const fail = (): TickResult =>
    node.fail(`${node.child().definition.name} took over ${limitMs} ms`);
  return {
    *tick(starting) {
      if (starting) {
        limitMs = node.ports.count("msec");
        state.expired = false;
        if (limitMs > 0) cancel = node.context.host.clock.setTimer(limitMs, expire);
      }
      if (hasExpired()) return fail();
      state.childIsTicking = true;
      const result = yield* node.child().tick();
      state.childIsTicking = false;
      return result === "RUNNING" && hasExpired() ? fail() : result;
    },
    end: () => cancel?.(),
  };
});

/** Returns a function that tells whether the time in `port` has passed since the node started. */
export function stopwatch(node: TreeNode, port: string): (starting: boolean) => boolean {
  let due = 0;
  return (starting) => {
    const now = node.context.host.clock.now();
    if (starting) due = now + node.ports.count(port);
    return now >= due;
  };
}

const delay = decorator({ delay_msec: { type: "int64", min: 0n } }, (node) => {
  const isDue = stopwatch(node, "delay_msec");
  return { tick: (starting) => (isDue(starting) ? node.child().tick() : "RUNNING") };
});

const runOnce = decorator({ then_skip: { type: "bool", default: true } }, (node) => {
  let outcome: TickResult | undefined;
  return {
    *tick() {
      if (outcome) return node.ports.readOrDefault("then_skip", "bool") ? "SKIPPED" : outcome;
      const result = yield* node.child().tick();
      if (result !== "SUCCESS" && result !== "FAILURE") return result;
      node.context.host.noteProgress?.();
      return (outcome = result);
    },
    memory: {
      isProgress: false,
      save: () => outcome,
      restore(saved) {
        if (saved === "SUCCESS" || saved === "FAILURE") outcome = saved;
        return outcome !== undefined;
      },
    },
  };
});

const precondition = decorator(
  { if: { type: "script" }, else: { type: "status", default: "FAILURE" } },
  (node) => ({
    tick() {
      if (node.child().isRunning || testScript(node.ports.script("if"), node.ports.blackboard))
        return node.child().tick();
      const result = node.ports.status("else");
      return result === "FAILURE" ? node.fail(whyFalse(node.ports, "if")) : result;
    },
  }),
);

function loop(type: DataType): NodeType {
  const ports: PortSpecs = {
    queue: { type: "any" },
    if_empty: { type: "status", default: "SUCCESS" },
    value: { type, direction: "out" },
  };
  return decorator(ports, (node) => {
    let queue: TreeValue[] = [];
    return {
      *tick(starting) {
        if (starting) queue = parseQueue(node.ports.require("queue", "string"), type);
        if (!node.child().isRunning) {
          const value = queue.shift();
          if (value === undefined) return node.ports.status("if_empty");
          node.ports.write({ value });
        }
        return (yield* node.child().tick()) === "FAILURE" ? "FAILURE" : "RUNNING";
      },
    };
  });
}

function parseQueue(text: string, type: DataType): TreeValue[] {
  const items = text.split(";");
  if (items.at(-1) === "") items.pop();
  return items.map((item) => {
    const value = convert(item, type);
    if (value === undefined) throw new Error(`"${item}" in its queue is not of type ${type}`);
    return value;
  });
}

/**
 * Returns a function that tells whether the entry in the `entry` port was written since its last
 * call.
 */
export function updateWatch(node: TreeNode): () => boolean {
  let seen = 0;
  return () => {
    const before = seen;
    seen = node.ports.entry("entry")?.updates ?? 0;
    return seen !== before && seen > 0;
  };
}

function whenUpdated(otherwise: TickResult): NodeType {
  return decorator({ entry: { type: "key" } }, (node) => {
    const wasUpdated = updateWatch(node);
    return {
      tick: () => (node.child().isRunning || wasUpdated() ? node.child().tick() : otherwise),
    };
  });
}

/** The loader gives it the subtree's root as its child. */
export const SUBTREE = mapResults({});

export const DECORATORS: Readonly<Record<string, NodeType>> = {
  Inverter: mapResults({ SUCCESS: "FAILURE", FAILURE: "SUCCESS" }),
  ForceSuccess: mapResults({ FAILURE: "SUCCESS" }),
  ForceFailure: mapResults({ SUCCESS: "FAILURE" }),
  KeepRunningUntilFailure: mapResults({ SUCCESS: "RUNNING", SKIPPED: "RUNNING" }),
  Repeat: repeating("num_cycles", "SUCCESS"),
  RetryUntilSuccessful: repeating("num_attempts", "FAILURE"),
  Timeout: timeout,
  Delay: delay,
  RunOnce: runOnce,
  Precondition: precondition,
  LoopInt: loop("int64"),
  LoopDouble: loop("double"),
  LoopBool: loop("bool"),
  LoopString: loop("string"),
  SkipUnlessUpdated: whenUpdated("SKIPPED"),
  WaitValueUpdate: whenUpdated("RUNNING"),
};
