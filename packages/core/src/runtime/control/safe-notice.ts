/** Why the waiting calls to some devices are refused, and what is sent in their place. */
export interface SafeCause {
  readonly reason: string;
  /** Whether the whole safe state follows, only the `safe_state` functions, or nothing. */
  readonly calls: "all" | "functions" | "none";
  /**
   * Nobody wants the devices kept off: they were lost or have come back, or a regulator pauses.
   * Anything else switches their regulators off.
   */
  readonly isRoutine?: boolean;
}

/** Tells that devices are being made safe, before the first safe call is queued. */
export interface SafeNotice extends SafeCause {
  /** With those that their safe states reach as well. */
  readonly handles: ReadonlySet<string>;
}
