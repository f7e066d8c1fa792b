import type { BowlerError } from "../../base/errors.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { PollTiming } from "../state/tracked-device.js";
import type { ProviderContext } from "./context.js";
import { RestartSchedule } from "./restart-schedule.js";
import type { Session } from "./session.js";

/** The history of one provider's starts and failures. It gives the status, and emits each change. */
export class ProviderRecord {
  readonly #entry: ProviderConfig;
  readonly #pollTiming: PollTiming;
  readonly #context: ProviderContext;
  readonly #schedule: RestartSchedule;
  /** The latest session, and the latest that came up. */
  #tried: Session | undefined;
  #served: Session | undefined;
  #since = 0;
  #restarts = 0;
  #lastError: ProviderStatus["lastError"];
  #announced = "";
  #loggedWhileOpen: string | undefined;
  #cancelReset: (() => void) | undefined;

  constructor(entry: ProviderConfig, pollTiming: PollTiming, context: ProviderContext) {
    this.#entry = entry;
    this.#pollTiming = pollTiming;
    this.#context = context;
    this.#schedule = new RestartSchedule(entry.restart_policy);
  }

  noteAttempt(): void {
    this.#schedule.noteAttempt();
  }

  noteSession(session: Session): void {
    this.#tried = session;
  }

  noteUp(session: Session): void {
    const { clock, log, registry } = this.#context;
    const { id, restart_policy } = this.#entry;
    if (this.#served) this.#restarts++;
    this.#served = session;
    this.#since = clock.now();
    this.#schedule.noteSuccess();
    this.#cancelReset = clock.setTimer(restart_policy.success_reset_ms, () => {
      this.#schedule.noteStable();
      this.announce();
    });
    const { name = "", version = "" } = session.info ?? {};
    log.info(`${name} ${version} is up with ${registry.of(id).length} device(s)`, id);
    this.announce();
  }

  noteEnd(session: Session): void {
    if (session !== this.#served) return;
    this.#cancelReset?.();
    this.#since = this.#context.clock.now();
  }

  /** Counts a loss or a failed restart. Returns the wait before the next try, if there is one. */
  noteFailure({ code, message }: BowlerError): number | undefined {
    const waitMs = this.#schedule.noteFailure(this.#context.clock.now());
    this.#lastError = { code, message };
    this.announce();
    return waitMs;
  }

  /** Logs the latest failure, once its process is gone and its last output has been read. */
  explain({ code, message }: BowlerError): void {
    const { log } = this.#context;
    const { enabled, circuitOpen, nextRestartInMs = 0 } = this.status().supervision;
    const next = circuitOpen ? "its circuit is open; probing" : "restarting";
    const outlook = enabled
      ? `${next} in ${Math.round(nextRestartInMs)} ms`
      : "it stays down: restart_policy is not enabled";
    this.#lastError = { code, message };
    // An open circuit's probes would otherwise say the same for ever.
    if (!circuitOpen || message !== this.#loggedWhileOpen) {
      log.error(message, this.#entry.id);
      log.warn(outlook, this.#entry.id);
    }
    this.#loggedWhileOpen = circuitOpen ? message : undefined;
    this.announce();
  }

  announce(): void {
    const { id: providerId, available, responsive, lifecycle, reported, lastError } = this.status();
    const error = available ? undefined : lastError;
    const health = {
      providerId,
      available,
      responsive,
      lifecycle,
      reported: reported?.state,
      error,
    };
    const summary = JSON.stringify(health);
    if (summary === this.#announced || lifecycle === "STARTING") return;
    this.#announced = summary;
    if (available && !responsive) {
      this.#context.log.warn(
        "it does not answer, and gets only safe calls until it does",
        providerId,
      );
    }
    this.#context.events.emit("provider_health_change", health);
  }

  status(): ProviderStatus {
    const { clock, registry } = this.#context;
    const { id, kind } = this.#entry;
    const now = clock.now();
    const served = this.#served;
    const living = served?.failure ? undefined : served;
    return {
      id,
      kind,
      available: living !== undefined,
      responsive: living?.dispatcher.responsive ?? false,
      lifecycle: served ? this.#schedule.lifecycle(living !== undefined) : "STARTING",
      pid: this.#tried?.failure ? undefined : this.#tried?.connection.pid,
      deviceCount: registry.of(id).length,
      pollIntervalMs: this.#pollTiming.intervalMs,
      uptimeMs: living ? now - this.#since : 0,
      lastSeenAgoMs: living ? 0 : served && now - this.#since,
      restarts: this.#restarts,
      lastError: this.#lastError,
      supervision: this.#schedule.status(now),
      info: served?.info,
      diagnostics: served?.diagnostics ?? {},
      reported: living?.poller.health?.provider,
    };
  }
}
