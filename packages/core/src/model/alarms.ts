import type { Quality } from "./state.js";

/** What an alarm does beside telling people: nothing, make devices safe, or stop the machine. */
export type AlarmAction = "notify" | "safe" | "stop";

/** One alarm at one moment. It needs attention while it is `active` or not `acknowledged`. */
export interface Alarm {
  readonly id: string;
  /** Whether the config, the runtime itself or a call of `raise` made it. */
  readonly origin: "config" | "built_in" | "raised";
  /** Whether its cause is still there. */
  readonly active: boolean;
  /** False from when it is raised until somebody acknowledges it, even if its cause has gone. */
  readonly acknowledged: boolean;
  /** Why it was last raised. Empty if it never was. */
  readonly message: string;
  readonly action: AlarmAction;
  /** Whether its action was taken, and still keeps trees, scripts and regulators from driving. */
  readonly holding: boolean;
  /** When it was last raised, in milliseconds since the Unix epoch. */
  readonly raisedAt: number | undefined;
  /** When its cause went away after that. */
  readonly clearedAt: number | undefined;
  /** For an alarm of the config: the signal that it watches, and that signal's present quality. */
  readonly signal: string | undefined;
  readonly quality: Quality | undefined;
}

/**
 * The alarms of a machine.
 *
 * @example
 * ```ts
 * runtime.alarms.raise("feed_empty", "the feed bottle weighs less than 50 g");
 * const waiting = runtime.alarms.list().filter(({ acknowledged }) => !acknowledged);
 * for (const { id } of waiting) runtime.alarms.acknowledge(id);
 * ```
 */
export interface Alarms {
  /** Those of the config, and every other that is active or not yet acknowledged. */
  list(): Alarm[];
  /** Says that somebody has seen it. An alarm whose cause is still there stays active. */
  acknowledge(id: string): Alarm;
  /**
   * Raises an alarm of your own, which is active until it is cleared or acknowledged. Raising it
   * again meanwhile changes nothing, so a tree may do so at every tick.
   */
  raise(id: string, message: string): void;
  /** Says that the cause of an alarm from `raise` has gone. It still awaits its acknowledgement. */
  clear(id: string): void;
}
