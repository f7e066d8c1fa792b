import { parse } from "node:path";
import { CATCH_UP_MS, type Clock } from "../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { formatFault } from "../../base/files/faults.js";
import type { Log } from "../../base/log.js";
import type { AutomationConfig } from "../../model/config/types.js";
import type { CallOptions, CallResult } from "../../model/control.js";
import { type Device, splitHandle } from "../../model/device.js";
import type { EventBodies } from "../../model/events.js";
import type { State } from "../../model/state.js";
import { buildTree } from "./build-tree.js";
import { checkLiterals } from "./check-literals.js";
import type { TreeNodeDefinition } from "./define-tree-node.js";
import { nodeTypes } from "./nodes/node-types.js";
import { ParameterStore } from "./parameters.js";
import { TreeClock } from "./tree-clock.js";
import { toTreeCall, type TreeStep } from "./tree-step.js";
import { readTree, type TreeSource } from "./tree/read-tree.js";
import type { Tree } from "./tree/tree.js";
import type { TickResult, TreeHost, TreeNodeState } from "./tree/types.js";
import type { Automation, AutomationStatus, TreeCallFailure, TreeInfo } from "./types.js";
import type { TreeValue } from "./values.js";

const BLOCKED_AFTER_FAILURES = 10;
/** A tree that computes its handles could otherwise fill the memory with them. */
const MAX_TRACKED_FAILURES = 1000;

/** What automation needs of the machine, real or replayed. */
export interface AutomationHost {
  readonly clock: Clock;
  readonly log: Log;
  readonly state: Pick<State, "signal">;
  call(
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
    options: CallOptions,
  ): Promise<CallResult>;
  /** Like `call`, for a function that moves a limb. It resolves on arrival. */
  move(
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
    options: CallOptions & { readonly signal: AbortSignal },
  ): Promise<CallResult>;
  emit<Type extends keyof EventBodies>(type: Type, body: EventBodies[Type]): void;
  enterFault(reason: string): void;
  /** Whether readings are stale only because this process stalled. Ticks wait until they are not. */
  isCatchingUp?(): boolean;
  /** Hears of each step before the tree takes it. */
  trace?(step: TreeStep): void;
  /** Replaces the clock's timer for ticks, as a replay does. */
  scheduleTick?(delayMs: number, tick: () => void): () => void;
}

export interface AutomationOptions {
  readonly config: AutomationConfig;
  readonly host: AutomationHost;
  readonly treeNodes?: Readonly<Record<string, TreeNodeDefinition>>;
}

/** Loads the tree. It does not tick until it is resumed. */
export async function loadAutomation(options: AutomationOptions): Promise<TreeAutomation> {
  return new TreeAutomation(await readTree(options.config.behavior_tree ?? ""), options);
}

/** Ticks a tree on a schedule, and puts the machine in FAULT when the tree cannot go on. */
export class TreeAutomation implements Automation {
  readonly parameters: ParameterStore;
  readonly #config: AutomationConfig;
  readonly #host: AutomationHost;
  readonly #clock: TreeClock;
  readonly #tree: Tree;
  readonly #callFailures = new Map<string, TreeCallFailure>();
  readonly #ownNodes: readonly string[];
  #info: TreeInfo;
  /** Set from a resume to the next halt. */
  #cancelTick: (() => void) | undefined;
  #ended: "SUCCESS" | "FAILURE" | "ERROR" | undefined;
  #ticks = 0;
  #calls = 0;
  #lastTickAt: number | undefined;
  #failureStreak = 0;
  #errorCount = 0;
  #lastError: string | undefined;

  constructor(source: TreeSource, { config, host, treeNodes }: AutomationOptions) {
    this.#config = config;
    this.#host = host;
    this.#ownNodes = Object.keys(treeNodes ?? {});
    this.#clock = new TreeClock(host.clock);
    this.parameters = new ParameterStore(config.parameters, (change) => {
      host.emit("parameter_change", change);
    });
    const { tree, warnings } = buildTree(source, nodeTypes(treeNodes), {
      clock: this.#clock,
      signal: (handle, signalId) => host.state.signal(handle, signalId),
      call: (...request) => this.#call(...request),
      parameter: (name) => this.parameters.get(name)?.value,
      haltFailed: (error) => host.log.error(`while halting: ${this.#noteError(error)}`),
    });
    const { file, text, digest, hasIncludes } = source;
    this.#tree = tree;
    this.#info = { file, name: parse(file).name, text, digest, hasIncludes, warnings };
  }

  get tree(): TreeInfo {
    return this.#info;
  }

  /** Logs what is doubtful in the tree. Misses only warn, since a device may yet be added. */
  checkAgainst(devices: readonly Device[]): void {
    const misses = checkLiterals(this.nodes(), {
      devices,
      parameters: this.#config.parameters,
      ownNodes: this.#ownNodes,
    });
    this.#info = { ...this.#info, warnings: [...this.#info.warnings, ...misses] };
    for (const warning of this.#info.warnings) this.#host.log.warn(formatFault(warning));
  }

  /** Starts ticking, from the root. */
  resume(): void {
    if (this.#cancelTick) return;
    this.#host.trace?.({ step: "resume" });
    this.#ended = undefined;
    this.#callFailures.clear();
    this.#schedule(this.#host.clock.now());
  }

  /** Stops ticking and halts the running nodes. When it returns, the tree can send nothing more. */
  halt(): void {
    if (!this.#cancelTick) return;
    this.#host.trace?.({ step: "halt" });
    this.#cancelTick();
    this.#cancelTick = undefined;
    this.#tree.halt();
  }

  status(): AutomationStatus {
    const [execution, reason] = this.#execution();
    return {
      execution,
      reason,
      ticks: this.#ticks,
      lastTickAt: this.#lastTickAt,
      failureStreak: this.#failureStreak,
      errorCount: this.#errorCount,
      lastError: this.#lastError,
      callFailures: [...this.#callFailures.values()],
    };
  }

  nodes(): TreeNodeState {
    return this.#tree.nodes();
  }

  blackboard(): Record<string, TreeValue> {
    return this.#tree.entries();
  }

  #execution(): [AutomationStatus["execution"], AutomationStatus["reason"]?] {
    if (this.#ended === "ERROR") return ["failed", "engine_fault"];
    if (this.#ended === "FAILURE") return ["failed", "terminal_failure"];
    if (!this.#cancelTick) return ["idle", "mode_gate"];
    if (this.#ended === "SUCCESS") return ["completed"];
    return this.#failureStreak > BLOCKED_AFTER_FAILURES ? ["blocked", "waiting"] : ["running"];
  }

  /** Each tick is scheduled when the last has ended, so they never overlap or come in a burst. */
  #schedule(due: number): void {
    const { clock } = this.#host;
    const setTimer = this.#host.scheduleTick?.bind(this.#host) ?? clock.setTimer.bind(clock);
    const cancel = setTimer(due - clock.now(), () => {
      if (this.#host.isCatchingUp?.()) return this.#schedule(clock.now() + CATCH_UP_MS);
      void this.#tick().then(() => {
        if (this.#cancelTick !== cancel || this.#ended) return;
        this.#schedule(Math.max(due + Math.floor(1000 / this.#config.tick_rate_hz), clock.now()));
      });
    });
    this.#cancelTick = cancel;
  }

  async #tick(): Promise<void> {
    try {
      const now = this.#clock.step();
      this.#host.trace?.({ step: "tick", now });
      const result = await this.#tree.tick();
      if (result) this.#noteResult(result);
    } catch (error) {
      const message = this.#noteError(error);
      const node = error instanceof BowlerError ? String(error.details.node) : "";
      this.#host.emit("automation_fault", { node, error: message });
      this.#fail(`the tree failed: ${message}`);
    }
  }

  #noteResult(result: TickResult): void {
    this.#ticks++;
    this.#lastTickAt = this.#host.clock.wall();
    if (result === "SKIPPED") return;
    this.#failureStreak = result === "FAILURE" ? this.#failureStreak + 1 : 0;
    if (result !== "RUNNING" && this.#config.on_terminal === "stop") this.#ended = result;
    if (this.#failureStreak === 1) this.#host.emit("tree_failure", { tree: this.#info.name });
  }

  #noteError(error: unknown): string {
    this.#errorCount++;
    return (this.#lastError = messageOf(error));
  }

  #fail(reason: string): void {
    this.#ended = "ERROR";
    this.halt();
    this.#host.log.error(reason);
    this.#host.enterFault(reason);
  }

  async #call(
    ...[handle, name, args, { signal, reason, untilArrival }]: Parameters<TreeHost["call"]>
  ): Promise<CallResult> {
    signal.throwIfAborted();
    const key = `${handle} ${name}`;
    if (reason) this.#host.log.debug(`the tree calls ${key}: ${reason}`);
    const id = ++this.#calls;
    const call = { ...toTreeCall(handle, name, args), ...(untilArrival && { untilArrival }) };
    this.#host.trace?.({ step: "call", id, ...call });
    try {
      const options = { source: "tree", caller: this.#info.name, signal } as const;
      const result = await this.#host[untilArrival ? "move" : "call"](handle, name, args, options);
      this.#noteAnswer(id, { result });
      if (!signal.aborted) this.#callFailures.delete(key);
      return result;
    } catch (error) {
      this.#noteAnswer(id, {
        error: { code: codeOf(error) ?? "INTERNAL", message: messageOf(error) },
      });
      if (!signal.aborted)
        this.#noteCallFailure(key, { handle, function: name, error: messageOf(error) });
      throw error;
    }
  }

  #noteAnswer(
    id: number,
    outcome: Pick<Extract<TreeStep, { step: "answer" }>, "result" | "error">,
  ): void {
    const now = this.#clock.step();
    this.#host.trace?.({ step: "answer", id, now, ...outcome });
  }

  #noteCallFailure(key: string, call: Omit<TreeCallFailure, "consecutiveFailures">): void {
    const consecutiveFailures = (this.#callFailures.get(key)?.consecutiveFailures ?? 0) + 1;
    const failure = { ...call, consecutiveFailures };
    const [providerId = "", deviceId = ""] = splitHandle(call.handle) ?? [];
    this.#callFailures.set(key, failure);
    this.#host.log.warn(`the tree's call to ${key} failed: ${call.error}`);
    this.#host.emit("automation_call_failed", { ...failure, providerId, deviceId });
    if (
      consecutiveFailures >= this.#config.max_consecutive_call_failures ||
      this.#callFailures.size >= MAX_TRACKED_FAILURES
    ) {
      this.#lastError = `the tree's call to ${key} failed ${consecutiveFailures} times in a row: ${call.error}`;
      this.#fail(this.#lastError);
    }
  }
}
