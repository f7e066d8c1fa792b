import type { RestartPolicy } from "../../model/config/types.js";
import type { Lifecycle, ProviderStatus } from "../../model/provider-status.js";

/** Backoff and the circuit breaker of one provider. Times are monotonic. */
export class RestartSchedule {
  readonly #policy: RestartPolicy;
  #attempts = 0;
  #circuitOpen = false;
  #dueAt: number | undefined;

  constructor(policy: RestartPolicy) {
    this.#policy = policy;
  }

  /** Counts a crash or a failed restart. Returns the wait before the next try, if there is one. */
  noteFailure(now: number): number | undefined {
    const { enabled, max_attempts, backoff_ms, probe_interval_ms } = this.#policy;
    if (enabled) this.#attempts = Math.min(this.#attempts + 1, max_attempts + 1);
    this.#circuitOpen = !enabled || this.#attempts > max_attempts;
    if (!enabled) return undefined;
    const waitMs = this.#circuitOpen ? probe_interval_ms : (backoff_ms[this.#attempts - 1] ?? 0);
    this.#dueAt = now + waitMs;
    return waitMs;
  }

  noteAttempt(): void {
    this.#dueAt = undefined;
  }

  noteSuccess(): void {
    this.#circuitOpen = false;
  }

  /** It has stayed up for long enough that its past failures no longer count. */
  noteStable(): void {
    this.#attempts = 0;
  }

  lifecycle(available: boolean): Lifecycle {
    if (available) return this.#attempts === 0 ? "RUNNING" : "RECOVERING";
    if (this.#circuitOpen) return "CIRCUIT_OPEN";
    return this.#attempts > 0 ? "RESTARTING" : "DOWN";
  }

  status(now: number): ProviderStatus["supervision"] {
    return {
      enabled: this.#policy.enabled,
      attempts: this.#attempts,
      maxAttempts: this.#policy.max_attempts,
      crashDetected: this.#dueAt !== undefined && !this.#circuitOpen,
      circuitOpen: this.#circuitOpen,
      nextRestartInMs: this.#dueAt === undefined ? undefined : Math.max(0, this.#dueAt - now),
    };
  }
}
