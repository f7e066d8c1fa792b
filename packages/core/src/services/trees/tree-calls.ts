import { codeOf, messageOf } from "../../base/errors.js";
import type { CallResult } from "../../model/control.js";
import { splitHandle } from "../../model/device.js";
import type { AutomationHost } from "./automation-host.js";
import { toTreeCall, type TreeStep } from "./tree-step.js";
import type { TreeHost } from "./tree/types.js";
import type { TreeCallFailure } from "./types.js";

/** A tree that computes its handles could otherwise fill the memory with them. */
const MAX_TRACKED_FAILURES = 1000;

interface TreeCallsOptions {
  readonly host: AutomationHost;
  /** Brings the tree's time up to date, and answers it. */
  readonly step: () => number;
  readonly caller: () => string;
  readonly maxFailures: () => number;
  readonly giveUp: (reason: string) => void;
}

/** Makes a tree's calls, and gives up when one of them keeps failing. */
export class TreeCalls {
  readonly #options: TreeCallsOptions;
  readonly #failures = new Map<string, TreeCallFailure>();
  #count = 0;

  constructor(options: TreeCallsOptions) {
    this.#options = options;
  }

  get failures(): TreeCallFailure[] {
    return [...this.#failures.values()];
  }

  forgetFailures(): void {
    this.#failures.clear();
  }

  readonly call: TreeHost["call"] = async (
    handle,
    name,
    args,
    { signal, reason, untilArrival },
  ) => {
    const { host, caller } = this.#options;
    signal.throwIfAborted();
    const key = `${handle} ${name}`;
    if (reason) host.log.debug(`the tree calls ${key}: ${reason}`);
    const id = ++this.#count;
    const call = { ...toTreeCall(handle, name, args), ...(untilArrival && { untilArrival }) };
    host.trace?.({ step: "call", id, ...call });
    let result: CallResult;
    try {
      const options = { source: "tree", caller: caller(), signal } as const;
      result = await host[untilArrival ? "move" : "call"](handle, name, args, options);
    } catch (cause) {
      const error = { code: codeOf(cause) ?? "INTERNAL", message: messageOf(cause) };
      const isExcused = host.isRecovering?.(handle) === true;
      this.#noteAnswer(id, { error, ...(isExcused && { isExcused }) });
      if (!signal.aborted)
        this.#noteFailure(key, { handle, function: name, error: error.message }, isExcused);
      throw cause;
    }
    this.#noteAnswer(id, { result });
    if (!signal.aborted) this.#failures.delete(key);
    return result;
  };

  #noteAnswer(
    id: number,
    outcome: Pick<Extract<TreeStep, { step: "answer" }>, "result" | "error" | "isExcused">,
  ): void {
    const now = this.#options.step();
    this.#options.host.trace?.({ step: "answer", id, now, ...outcome });
  }

  /** While a device is on its way back by itself, failures are told of once and not counted. */
  #noteFailure(
    key: string,
    call: Omit<TreeCallFailure, "consecutiveFailures">,
    isExcused: boolean,
  ): void {
    const { host, maxFailures, giveUp } = this.#options;
    const before = this.#failures.get(key);
    if (isExcused && before) return;
    const consecutiveFailures = (before?.consecutiveFailures ?? 0) + (isExcused ? 0 : 1);
    const failure = { ...call, consecutiveFailures };
    const [providerId = "", deviceId = ""] = splitHandle(call.handle) ?? [];
    this.#failures.set(key, failure);
    host.log.warn(`the tree's call to ${key} failed: ${call.error}`);
    host.emit("automation_call_failed", { ...failure, providerId, deviceId });
    if (consecutiveFailures >= maxFailures() || this.#failures.size >= MAX_TRACKED_FAILURES)
      giveUp(
        `the tree's call to ${key} failed ${consecutiveFailures} times in a row: ${call.error}`,
      );
  }
}
