import { settlesWithin, type Clock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { CallConfig, HookConfig } from "../../model/config/types.js";
import type { Mode } from "../../model/control.js";
import type { Registry } from "../registry/registry.js";
import type { CallRouter } from "./call-router.js";
import { checkConfiguredCall } from "./checked-call.js";

/** On the way into FAULT, a silent provider holds up the next hook for no longer than this. */
const FAULT_HOOK_WAIT_MS = 250;

export interface Transition {
  readonly from: Mode;
  readonly to: Mode;
  /** Aborts when FAULT overtakes it. */
  readonly signal: AbortSignal;
}

export function matching(hooks: readonly HookConfig[], from: Mode, to: Mode): HookConfig[] {
  return hooks.filter((hook) => [from, "*"].includes(hook.from) && [to, "*"].includes(hook.to));
}

/** Makes the calls that the config puts around a change of mode. */
export class TransitionHooks {
  readonly #parts: { clock: Clock; log: Log; registry: Registry; router: CallRouter };

  constructor(parts: { clock: Clock; log: Log; registry: Registry; router: CallRouter }) {
    this.#parts = parts;
  }

  /** Runs the hooks that match, in order. With `mayVeto` it ends at a strict one's failure, and returns it. */
  async run(
    hooks: readonly HookConfig[],
    transition: Transition,
    mayVeto: boolean,
  ): Promise<string | undefined> {
    const { from, to, signal } = transition;
    for (const { calls, fail_on_error } of matching(hooks, from, to)) {
      for (const call of calls) {
        if (signal.aborted) return undefined;
        const outcome = this.#attempt(call, transition, fail_on_error);
        if (to === "FAULT") {
          await settlesWithin(this.#parts.clock, FAULT_HOOK_WAIT_MS, outcome);
          continue;
        }
        const failure = await outcome;
        if (failure !== undefined && fail_on_error && mayVeto) return failure;
      }
    }
    return undefined;
  }

  async #attempt(
    call: CallConfig,
    { from, to, signal }: Transition,
    isStrict: boolean,
  ): Promise<string | undefined> {
    const { registry, router, log } = this.#parts;
    const caller = `${from} to ${to}`;
    try {
      await router.send(checkConfiguredCall(registry, call), {
        source: "hook",
        caller,
        signal,
        intoFault: to === "FAULT",
      });
      return undefined;
    } catch (error) {
      log[isStrict ? "error" : "warn"](`a hook for ${caller} failed: ${messageOf(error)}`);
      return messageOf(error);
    }
  }
}
