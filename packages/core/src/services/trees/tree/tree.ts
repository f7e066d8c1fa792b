import { setMaxListeners } from "node:events";
import type { Blackboard } from "../blackboard.js";
import type { TreeValue } from "../values.js";
import { MemoryPlaces } from "./memory.js";
import {
  cleanUp,
  type NodeDefinition,
  type Tick,
  type TreeContext,
  type TreeNode,
} from "./node.js";
import type { TickResult, TreeHost, TreeNodeState } from "./types.js";

/**
 * A loop that never waits goes on at the next loop tick after this many node ticks. It is a count
 * rather than a time, so that a tree does the same on any machine and on a virtual clock.
 */
const NODE_TICK_BUDGET = 2000;

export type TreeBuilder = (context: TreeContext) => { root: TreeNode; blackboard: Blackboard };

/** A tree that can be ticked. It has no schedule of its own. */
export class Tree {
  readonly memory: MemoryPlaces;
  readonly #context: TreeContext;
  readonly #root: TreeNode;
  readonly #blackboard: Blackboard;
  #haltController = createHaltController();

  constructor(build: TreeBuilder, host: TreeHost) {
    const { signal } = this.#haltController;
    this.#context = {
      host,
      signal,
      loopTick: 0,
      nodeTicks: 0,
      sequence: 0,
      needsAnotherPass: false,
      cleanUps: [],
    };
    ({ root: this.#root, blackboard: this.#blackboard } = build(this.#context));
    this.memory = new MemoryPlaces(this.#root);
  }

  /** One loop tick. Undefined if the tree was halted meanwhile. Ticks must not overlap. */
  async tick(): Promise<TickResult | undefined> {
    const { signal } = this.#haltController;
    const steps = this.#loopTick();
    try {
      let outcome: unknown;
      while (!signal.aborted) {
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
    this.#haltController.abort();
    this.#root.reset();
    // Nothing may reach a device after a halt, so each clean-up runs only up to its first call.
    context.signal = createHaltController().signal;
    const { host } = context;
    context.host = { ...host, call: () => Promise.reject(new Error("the tree is halted")) };
    for (const work of context.cleanUps.splice(0)) {
      try {
        if (!work.next().done) work.return(undefined);
      } catch (error) {
        host.haltFailed(error);
      }
    }
    this.#haltController = createHaltController();
    Object.assign(context, { host, signal: this.#haltController.signal });
  }

  /** After a tick that failed: the node where that began, and why. */
  failure(): NodeDefinition & { readonly reason: string } {
    const { node, reason } = this.#root.failure ?? { node: this.#root };
    return { ...node.definition, reason: reason ?? node.describeInputs() };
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
      const again = context.needsAnotherPass && context.nodeTicks < NODE_TICK_BUDGET;
      context.needsAnotherPass = false;
      if (result !== "RUNNING") this.#root.reset();
      if (result !== "RUNNING" || !again) return result;
    }
  }
}

function createHaltController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
