import type { Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import type { CallOptions, CallResult } from "../../model/control.js";
import type { EventBodies } from "../../model/events.js";
import type { State } from "../../model/state.js";
import type { TreeStep } from "./tree-step.js";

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
  /** Whether a device is lost, and is expected to be back and re-armed by itself. */
  isRecovering?(handle: string): boolean;
  raiseAlarm?(id: string, message: string): void;
  /** Hears of each step before the tree takes it. */
  trace?(step: TreeStep): void;
  /** Replaces the clock's timer for ticks, as a replay does. */
  scheduleTick?(delayMs: number, tick: () => void): () => void;
}
