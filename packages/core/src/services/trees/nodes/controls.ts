import { childKeys } from "../tree/memory.js";
import { type NodeType, type Tick, type TreeNode, yieldToAncestors } from "../tree/node.js";
import type { PortSpecs } from "../tree/ports.js";
import { convert, EPSILON, toText, type TreeValue } from "../values.js";

type Outcome = "SUCCESS" | "FAILURE";

/** A Sequence goes on after SUCCESS, and a Fallback after FAILURE. */
function sequential(continueOn: Outcome, { yields = false, remembers = false } = {}): NodeType {
  return {
    category: "control",
    create(node) {
      let [position, skipped] = [0, 0];
      return {
        *tick(starting) {
          if (starting) [position, skipped] = [remembers ? position : 0, 0];
          const count = node.children.length;
          while (position < count) {
            const child = node.child(position);
            const wasRunning = child.isRunning;
            const result = yield* child.tick();
            if (result === "SKIPPED") skipped++;
            else if (result !== continueOn) return result;
            position++;
            if (remembers) node.context.host.noteProgress?.();
            if (yields && result === continueOn && !wasRunning && position < count)
              return yieldToAncestors(node);
          }
          position = 0;
          return skipped === count ? "SKIPPED" : continueOn;
        },
        ...(remembers && {
          // The child goes by its name, so that the place survives a step being added before it.
          memory: {
            isProgress: true,
            save: () => (position > 0 ? childKeys(node)[position] : undefined),
            restore(saved) {
              const found = childKeys(node).indexOf(String(saved));
              position = Math.max(0, found);
              return found >= 0;
            },
          },
        }),
      };
    },
  };
}

function reactive(continueOn: Outcome): NodeType {
  return {
    category: "control",
    create: (node) => ({
      *tick() {
        let allSkipped = true;
        for (const child of node.children) {
          const result = yield* child.tick();
          if (result === "RUNNING") resetAllBut(node, child);
          if (result !== continueOn && result !== "SKIPPED") return result;
          allSkipped &&= result === "SKIPPED";
        }
        return allSkipped ? "SKIPPED" : continueOn;
      },
    }),
  };
}

function resetAllBut(node: TreeNode, kept: TreeNode): void {
  for (const child of node.children) if (child !== kept) child.reset();
}

/** A negative threshold counts back from the number of children: -1 is all of them. */
function threshold(node: TreeNode, port: string): number {
  const [given, count] = [node.ports.count(port), node.children.length];
  if (given > count) throw new Error(`${port} is ${given}, but it has only ${count} children`);
  return given < 0 ? Math.max(0, count + given + 1) : given;
}

const parallel: NodeType = {
  category: "control",
  ports: {
    success_count: { type: "int64", default: -1n },
    failure_count: { type: "int64", default: 1n },
  },
  create(node) {
    const finished = new Set<TreeNode>();
    let failures = 0;
    return {
      *tick(starting) {
        if (starting) {
          finished.clear();
          failures = 0;
        }
        const count = node.children.length;
        const needed = threshold(node, "success_count");
        const failureLimit = threshold(node, "failure_count");
        const skipsCount = node.ports.count("success_count") < 0;
        let skipped = 0;
        for (const child of node.children) {
          const result = finished.has(child) ? undefined : yield* child.tick();
          if (result === "SKIPPED") skipped++;
          if (result === "SUCCESS" || result === "FAILURE") finished.add(child);
          if (result === "FAILURE") failures++;
          if (finished.size - failures + (skipsCount ? skipped : 0) >= needed) return "SUCCESS";
          if (failures === failureLimit || count - failures < needed) return "FAILURE";
        }
        return skipped === count ? "SKIPPED" : "RUNNING";
      },
    };
  },
};

const parallelAll: NodeType = {
  category: "control",
  ports: { max_failures: { type: "int64", default: 1n } },
  create(node) {
    const finished = new Map<TreeNode, Outcome>();
    return {
      *tick(starting) {
        if (starting) finished.clear();
        const failureLimit = threshold(node, "max_failures");
        let skipped = 0;
        for (const child of node.children.filter((other) => !finished.has(other))) {
          const result = yield* child.tick();
          if (result === "SKIPPED") skipped++;
          else if (result !== "RUNNING") finished.set(child, result);
        }
        if (skipped === node.children.length) return "SKIPPED";
        if (skipped + finished.size < node.children.length) return "RUNNING";
        const failures = [...finished.values()].filter((result) => result === "FAILURE");
        return failures.length >= failureLimit ? "FAILURE" : "SUCCESS";
      },
    };
  },
};

function checkChildren({ children, definition }: TreeNode): void {
  const problem = wrongChildCount(definition.type, children.length);
  if (problem) throw new Error(problem);
}

export function wrongChildCount({ children }: NodeType, count: number): string | undefined {
  const [min, max] = children ?? [1, Infinity];
  if (count >= min && count <= max) return undefined;
  const range = min === max ? min : max === Infinity ? `at least ${min}` : `${min} or ${max}`;
  return `needs ${range} children, but has ${count}`;
}

/** IfThenElse tests its condition once for each run of a branch, and WhileDoElse on every tick. */
function branching(testsEveryTick: boolean): NodeType {
  return {
    category: "control",
    children: [2, 3],
    create(node) {
      let branch: TreeNode | undefined;
      return {
        *tick(starting) {
          checkChildren(node);
          if (starting || testsEveryTick) branch = undefined;
          if (!branch) {
            const condition = yield* node.child(0).tick();
            if (condition === "RUNNING") return condition;
            if (condition === "SKIPPED") throw new Error("its condition was skipped");
            branch = node.children[condition === "SUCCESS" ? 1 : 2];
            node.children[condition === "SUCCESS" ? 2 : 1]?.reset();
          }
          return branch ? yield* branch.tick() : "FAILURE";
        },
      };
    },
  };
}

function switchOf(count: number): NodeType {
  const cases = Array.from({ length: count }, (_, index) => `case_${index + 1}`);
  const ports: PortSpecs = Object.fromEntries(
    ["variable", ...cases].map((name) => [name, { type: "any" }]),
  );
  return {
    category: "control",
    children: [count + 1, count + 1],
    ports,
    create: (node) => ({
      tick() {
        checkChildren(node);
        const variable = node.ports.raw("variable");
        // No match gives -1, which is the last child.
        const chosen = node.child(cases.findIndex((name) => same(variable, node.ports.raw(name))));
        resetAllBut(node, chosen);
        return chosen.tick();
      },
    }),
  };
}

function same(a: TreeValue | undefined, b: TreeValue | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  const [x, y] = [convert(a, "double"), convert(b, "double")];
  return x !== undefined && y !== undefined ? Math.abs(x - y) <= EPSILON : toText(a) === toText(b);
}

const tryCatch: NodeType = {
  category: "control",
  children: [2, Infinity],
  ports: { catch_on_halt: { type: "bool", default: false } },
  create(node) {
    let [position, skipped, catching] = [0, 0, false];
    function* catchOnce(): Tick<void> {
      try {
        yield* node.child(-1).tick();
      } finally {
        node.child(-1).reset();
      }
    }
    return {
      *tick(starting) {
        checkChildren(node);
        if (starting) [position, skipped, catching] = [0, 0, false];
        const tries = node.children.length - 1;
        for (; !catching && position < tries; position++) {
          const result = yield* node.child(position).tick();
          if (result === "RUNNING") return result;
          if (result === "SKIPPED") skipped++;
          catching = result === "FAILURE";
        }
        if (!catching) return skipped === tries ? "SKIPPED" : "SUCCESS";
        return (yield* node.child(-1).tick()) === "RUNNING" ? "RUNNING" : "FAILURE";
      },
      end(halted) {
        if (halted && !catching && node.ports.read("catch_on_halt", "bool")) {
          node.context.cleanUps.push(catchOnce());
        }
      },
    };
  },
};

export const CONTROLS: Readonly<Record<string, NodeType>> = {
  Sequence: sequential("SUCCESS"),
  Fallback: sequential("FAILURE"),
  AsyncSequence: sequential("SUCCESS", { yields: true }),
  AsyncFallback: sequential("FAILURE", { yields: true }),
  SequenceWithMemory: sequential("SUCCESS", { yields: true, remembers: true }),
  ReactiveSequence: reactive("SUCCESS"),
  ReactiveFallback: reactive("FAILURE"),
  Parallel: parallel,
  ParallelAll: parallelAll,
  IfThenElse: branching(false),
  WhileDoElse: branching(true),
  ...Object.fromEntries([2, 3, 4, 5, 6].map((count) => [`Switch${count}`, switchOf(count)])),
  TryCatch: tryCatch,
};
