// Our own scripts use this to tell a slow call from a runtime that did not run. It is no public API.
export const RUNTIME_STALLS = Symbol.for("bowler.runtimeStalls");

export interface WithRuntimeStalls {
  /** How much of the time since `moment`, by `performance.now()`, the runtime spent stalled. */
  readonly [RUNTIME_STALLS]: (moment: number) => Promise<number>;
}
