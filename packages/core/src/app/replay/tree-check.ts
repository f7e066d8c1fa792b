import { setImmediate } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import { createLog } from "../../base/log.js";
import { loadConfig } from "../../model/config/load-config.js";
import type { CallResult } from "../../model/control.js";
import { CONTROL, GAP, TREE } from "../../services/recording/source-names.js";
import { readRecording } from "../../services/recording/stored-recordings.js";
import type { Sample } from "../../services/recording/types.js";
import { loadAutomation, type TreeAutomation } from "../../services/trees/tree-automation.js";
import { toTreeCall, type TreeCall, type TreeStep } from "../../services/trees/tree-step.js";
import { RecordedState } from "./recorded-state.js";
import type { ReplayCheck, ReplayDifference, ReplayOptions } from "./types.js";

type Difference = Pick<ReplayDifference, "kind" | "recorded" | "replayed">;

/** Runs a tree through the recorded steps of another, and compares the calls of the two. */
export async function checkTree(
  file: string,
  { config: source, treeNodes, log, signal }: ReplayOptions,
): Promise<ReplayCheck> {
  const { config } = await loadConfig(source ?? {});
  if (!config.automation.enabled) {
    throw new BowlerError(
      "AUTOMATION_DISABLED",
      "there is no tree to check: the runtime file does not enable automation",
    );
  }
  const check = new TreeCheck();
  if (config.derived.length + config.regulators.length > 0) {
    check.warnings.add(
      "only the tree is checked: derived signals and regulators read as they were recorded",
    );
  }
  const host = { ...check.host, log: createLog(config.logging.level, log) };
  const automation = await loadAutomation({ config: config.automation, treeNodes, host });
  let difference: ReplayDifference | undefined;
  for await (const sample of readRecording(file, {
    signal,
    onWarning: (text) => check.warnings.add(text),
  })) {
    difference = await check.follow(sample, automation);
    if (difference || check.isOver) break;
  }
  automation.halt();
  if (check.ticks === 0) {
    throw new BowlerError(
      "NOTHING_TO_CHECK",
      `no tree ran in ${file}: the machine was never in AUTO`,
      { location: { file } },
    );
  }
  return { difference, ticks: check.ticks, calls: check.calls, warnings: [...check.warnings] };
}

class TreeCheck {
  ticks = 0;
  calls = 0;
  /** Set where the recorded tree got a memory or a text that this one cannot have. */
  isOver = false;
  readonly warnings = new Set<string>();
  readonly #state = new RecordedState();
  /** Calls that the tree has made and the recording has yet to show, and then those awaiting an answer. */
  readonly #made: { readonly call: TreeCall; readonly answer: Deferred<CallResult> }[] = [];
  readonly #open = new Map<number, Deferred<CallResult>>();
  #tick: (() => void) | undefined;
  #isRunning = false;
  #isExcused = false;
  #fault: string | undefined;
  #now = -Infinity;
  #start: number | undefined;
  #steppedAt = 0;

  readonly host = {
    state: this.#state,
    // Its timers fire as the recorded steps pass them.
    clock: { now: () => this.#now, wall: () => this.#steppedAt, setTimer: () => () => undefined },
    scheduleTick: (_: number, tick: () => void) => {
      this.#tick = tick;
      return () => void (this.#tick = undefined);
    },
    call: this.#call.bind(this),
    move: this.#call.bind(this),
    isRecovering: () => this.#isExcused,
    emit: () => undefined,
    enterFault: (reason: string) => void (this.#fault = reason),
  };

  async follow(sample: Sample, automation: TreeAutomation): Promise<ReplayDifference | undefined> {
    this.#start ??= sample.time;
    this.#state.apply(sample);
    if (sample.source === CONTROL) this.#setParameters(automation);
    if (sample.source === GAP) this.warnings.add("samples were lost while the recording was made");
    if (sample.source !== TREE) return undefined;
    const step = sample.value as TreeStep;
    if (step.step === "restore") {
      this.#noteRestore();
      return undefined;
    }
    const difference = step.step === "call" ? this.#compare(step) : this.#checkQuiet(step);
    if (difference) return this.#explain(difference);
    if (step.step === "call") return undefined;
    this.#steppedAt = sample.time;
    this.#take(step, automation);
    await setImmediate();
    return undefined;
  }

  #noteRestore(): void {
    this.isOver = this.ticks > 0;
    this.warnings.add(
      this.isOver
        ? "the check ends where the runtime was resumed or its tree was reloaded"
        : "the tree was resumed or reloaded, so what it remembered from before is unknown",
    );
  }

  #call(
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
  ): Promise<CallResult> {
    const answer = deferred<CallResult>();
    this.#made.push({ call: toTreeCall(handle, name, args), answer });
    return answer.promise;
  }

  #setParameters({ parameters }: TreeAutomation): void {
    for (const [name, value] of Object.entries(this.#state.control.parameters)) {
      try {
        parameters.set(name, value);
      } catch (error) {
        this.warnings.add(`what an operator did could not be replayed: ${messageOf(error)}`);
      }
    }
  }

  #take(step: Exclude<TreeStep, { step: "call" }>, automation: TreeAutomation): void {
    if ("now" in step) this.#now = step.now;
    if (step.step === "answer") {
      this.#isExcused = step.isExcused === true;
      const answer = this.#open.get(step.id);
      this.#open.delete(step.id);
      if (step.result) answer?.resolve(step.result);
      else
        answer?.reject(new BowlerError(step.error?.code ?? "INTERNAL", step.error?.message ?? ""));
      return;
    }
    if (step.step === "tick" && !this.#isRunning) {
      this.warnings.add(
        "the recording begins while the tree runs, so what it remembered from before is unknown",
      );
    }
    this.#isRunning = step.step !== "halt";
    if (step.step === "resume") this.#fault = undefined;
    if (this.#isRunning) automation.resume();
    else automation.halt();
    if (step.step !== "tick") return;
    const tick = this.#tick;
    this.#tick = undefined;
    this.ticks++;
    tick?.();
  }

  #compare({
    id,
    handle,
    function: name,
    args,
  }: Extract<TreeStep, { step: "call" }>): Difference | undefined {
    // One from a tick that began before the recording did.
    if (this.ticks === 0) return undefined;
    const recorded = { handle, function: name, args };
    const made = this.#made.shift();
    if (!made)
      return {
        kind: this.#fault === undefined ? "missing" : "fault",
        recorded,
        replayed: undefined,
      };
    if (!isSameCall(made.call, recorded))
      return { kind: "different", recorded, replayed: made.call };
    this.calls++;
    this.#open.set(id, made.answer);
    return undefined;
  }

  /** The recorded tree has gone on to its next step, so this one should have no call left over. */
  #checkQuiet({ step }: TreeStep): Difference | undefined {
    const [extra] = this.#made;
    if (extra) return { kind: "extra", recorded: undefined, replayed: extra.call };
    return step === "tick" && this.#fault !== undefined
      ? { kind: "fault", recorded: undefined, replayed: undefined }
      : undefined;
  }

  #explain(difference: Difference): ReplayDifference {
    const { kind, recorded, replayed } = difference;
    const atMs = this.#steppedAt - (this.#start ?? 0);
    const did =
      kind === "fault" ? `ends in a fault (${this.#fault ?? ""})` : `calls ${callText(replayed)}`;
    const had =
      kind === "fault" && !recorded ? "the run went on" : `the recording has ${callText(recorded)}`;
    return {
      ...difference,
      atMs,
      time: this.#steppedAt,
      message: `at ${(atMs / 1000).toFixed(3)} s the tree ${did}, but ${had}`,
    };
  }
}

/** `5` and `5.0` reach a device as the same value. */
function isSameCall(a: TreeCall, b: TreeCall): boolean {
  const normal = ({ handle, function: name, args }: TreeCall): unknown => {
    const values = Object.entries(args).map(([key, value]) => [
      key,
      Number.isSafeInteger(value) ? BigInt(value as number) : value,
    ]);
    return [handle, name, Object.fromEntries(values)];
  };
  return isDeepStrictEqual(normal(a), normal(b));
}

function callText(call: TreeCall | undefined): string {
  if (!call) return "nothing";
  const pairs = Object.entries(call.args).map(([name, value]) => ` ${name}=${String(value)}`);
  return `${call.handle} ${call.function}${pairs.join("")}`;
}
