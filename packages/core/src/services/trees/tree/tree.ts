import { setMaxListeners } from "node:events";
import type { Blackboard } from "../blackboard.js";
import type { TreeValue } from "../values.js";
import { cleanUp, type Tick, type TreeContext, type TreeNode } from "./node.js";
import type { TickResult, TreeHost, TreeNodeState } from "./types.js";

/**
 * A loop that never waits goes on at the next loop tick after this many node ticks. It is a count
 * rather than a time, so that a tree does the same on any machine and on a virtual clock.
 */
const NODE_TICK_BUDGET = 2000;

export type TreeBuilder = (context: TreeContext) => { root: TreeNode; blackboard: Blackboard };

/** A tree that can be ticked. It has no schedule of its own. */
export class Tree {
  readonly #context: TreeContext;
  readonly #root: TreeNode;
  readonly #blackboard: Blackboard;
  #activation = activation();

  constructor(build: TreeBuilder, host: TreeHost) {
    const { signal } = this.#activation;
    this.#context = { host, signal, loopTick: 0, nodeTicks: 0, wakeUp: false, cleanUps: [] };
    ({ root: this.#root, blackboard: this.#blackboard } = build(this.#context));
  }

  /** One loop tick. Undefined if the tree was halted meanwhile. Ticks must not overlap. */
  async tick(): Promise<TickResult | undefined> {
    const { signal } = this.#activation;
    const steps = this.#loopTick();
    try {
      for (let outcome: unknown; !signal.aborted;) {
        const step = steps.next(outcome);
        if (step.done) return step.value;
        outcome = await step.value;
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    return undefined;
  }

  /** Halts every running node once, now. Unsent calls are withdrawn, and late results discarded. */
  halt(): void {
    const context = this.#context;
    this.#activation.abort();
    this.#root.reset();
    // Nothing may reach a device after a halt, so a clean-up gets as far as its first call.
    context.signal = activation().signal;
    const { host } = context;
    context.host = { ...host, call: () => Promise.reject(new Error("the tree is halted")) };
    for (const work of context.cleanUps.splice(0)) {
      try {
        if (!work.next().done) work.return(undefined);
      } catch (error) {
        host.haltFailed(error);
      }
    }
    this.#activation = activation();
    Object.assign(context, { host, signal: this.#activation.signal });
  }

  nodes(): TreeNodeState {
    return this.#root.state();
  }

  /** The entries of the root blackboard. */
  entries(): Record<string, TreeValue> {
    return this.#blackboard.values();
  }

  *#loopTick(): Tick {
    const context = this.#context;
    context.loopTick++;
    context.nodeTicks = 0;
    for (;;) {
      const result = yield* this.#root.tick();
      yield* cleanUp(context);
      const again = context.wakeUp && context.nodeTicks < NODE_TICK_BUDGET;
      context.wakeUp = false;
      if (result !== "RUNNING") this.#root.reset();
      if (result !== "RUNNING" || !again) return result;
    }
  }
}

function activation(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
