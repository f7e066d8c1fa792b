import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { AutomationConfig } from "../../model/config/types.js";
import type { Mode } from "../../model/control.js";
import type { EventBus } from "../events/event-bus.js";
import type { ModeState } from "./mode-state.js";
import type { TransitionHooks } from "./transition-hooks.js";

const NEXT: Record<Mode, readonly Mode[]> = {
  IDLE: ["MANUAL", "FAULT"],
  MANUAL: ["IDLE", "AUTO", "FAULT"],
  AUTO: ["MANUAL", "FAULT"],
  FAULT: ["MANUAL"],
};

interface ModesOptions {
  readonly state: ModeState;
  readonly config: AutomationConfig;
  readonly hooks: TransitionHooks;
  readonly events: EventBus;
  readonly log: Log;
  readonly isLatched: () => boolean;
  readonly rearm: () => void;
  /** Queues every `safe_state` function before it returns. */
  readonly callSafeFunctions: (reason: string) => Promise<unknown>;
}

interface Change {
  readonly from: Mode;
  readonly to: Mode;
  readonly reason: string;
  readonly overtaken: AbortController;
  readonly outcome: Deferred<void>;
}

/** Changes the mode, one transition at a time. FAULT overtakes any other, and cannot be refused. */
export class Modes {
  readonly #options: ModesOptions;
  #change: Change | undefined;

  constructor(options: ModesOptions) {
    this.#options = options;
  }

  /** `alreadySafe` is for a stop, which has queued the safe state itself. */
  async set(to: Mode, reason: string, { alreadySafe = false } = {}): Promise<void> {
    const { state } = this.#options;
    this.#checkKnown(to);
    if (this.#change?.to === to) return this.#change.outcome.promise;
    if (this.#change) this.#overtake(this.#change, to);
    const from = state.current;
    if (from === to) {
      state.set(to, undefined);
      return;
    }
    this.#checkAllowed(from, to);

    const change = { from, to, reason, overtaken: new AbortController(), outcome: deferred() };
    this.#change = change;
    this.#run(change, alreadySafe).then(change.outcome.resolve, change.outcome.reject);
    return change.outcome.promise;
  }

  async #run(change: Change, alreadySafe: boolean): Promise<void> {
    const { state, config, hooks, callSafeFunctions, rearm } = this.#options;
    const { from, to } = change;
    const { before_transition, after_transition } = config.mode_transition_hooks;
    const transition = { from, to, signal: change.overtaken.signal };
    const isOvertaken = (): boolean => transition.signal.aborted;

    state.set(from, to);
    // No hook may delay this. Hooks are sent after it, so what they set is what stays.
    if (to === "FAULT" && !alreadySafe) void callSafeFunctions("the mode became FAULT");
    const veto = await hooks.run(before_transition, transition, true);
    if (isOvertaken()) return;
    if (veto !== undefined) {
      this.#change = undefined;
      state.set(from, undefined);
      throw new BowlerError("TRANSITION_VETOED", `a hook vetoed ${from} to ${to}: ${veto}`);
    }

    state.set(to, to);
    if (to === "AUTO") rearm();
    if (to === "IDLE") await callSafeFunctions("the mode became IDLE");
    await hooks.run(after_transition, transition, false);
    if (isOvertaken()) return;
    this.#change = undefined;
    state.set(to, undefined);
    this.#announce(change);
  }

  #overtake(change: Change, by: Mode): void {
    const underWay = `the change from ${change.from} to ${change.to}`;
    if (by !== "FAULT")
      throw new BowlerError("TRANSITION_CONFLICT", `${underWay} is still under way`);
    this.#change = undefined;
    change.overtaken.abort();
    change.outcome.reject(new BowlerError("TRANSITION_CONFLICT", `FAULT overtook ${underWay}`));
    if (this.#options.state.current === change.to) this.#announce(change);
  }

  #announce({ from, to, reason }: Change): void {
    const { log, events } = this.#options;
    log[to === "FAULT" ? "warn" : "info"](`mode ${from} -> ${to}${reason && `: ${reason}`}`);
    events.emit("mode_change", { previous: from, mode: to, reason });
  }

  #checkKnown(mode: Mode): void {
    if (!this.#options.state.enabled) {
      throw new BowlerError(
        "AUTOMATION_DISABLED",
        "there are no modes unless automation is enabled",
      );
    }
    if (Object.hasOwn(NEXT, mode)) return;
    const problem = `expected IDLE, MANUAL, AUTO or FAULT, but found ${JSON.stringify(mode)}`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }

  #checkAllowed(from: Mode, to: Mode): void {
    if (!NEXT[from].includes(to)) {
      const problem = `there is no transition from ${from} to ${to}; only to ${NEXT[from].join(", ")}`;
      throw new BowlerError("INVALID_TRANSITION", problem);
    }
    if (to === "AUTO" && this.#options.isLatched()) {
      throw new BowlerError(
        "EMERGENCY_STOP",
        "AUTO is refused while the emergency stop is engaged",
      );
    }
  }
}
