import { pause, settlesWithin } from "../../base/clock.js";
import { deferred } from "../../base/deferred.js";
import { BowlerError, codeOf } from "../../base/errors.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { PollTiming } from "../state/tracked-device.js";
import type { ProviderContext, ConnectionOwner } from "./context.js";
import { Inventory } from "./inventory.js";
import { OutputRelay } from "./output-relay.js";
import { Pacing } from "./pacing.js";
import { providerFailure } from "./provider-failure.js";
import { ProviderRecord } from "./provider-record.js";
import { Session } from "./session.js";
import { StartTimeout } from "./start-timeout.js";

/** How long the end of a provider waits for the restart that lets its safe calls through. */
const LAST_START_MS = 5000;

/** Starts one provider, and brings it back by its restart policy whenever it is lost. */
export class Supervisor {
  readonly entry: ProviderConfig;
  readonly #context: ProviderContext;
  readonly #pollTiming: PollTiming;
  readonly #inventory: Inventory;
  readonly #record: ProviderRecord;
  readonly #output: OutputRelay;
  readonly #pacing = new Pacing();
  /** `#leaving` aborts when it takes no more ordinary calls, and `#retiring` when it may not start again. */
  readonly #leaving = new AbortController();
  readonly #retiring = new AbortController();
  readonly #retired = deferred();
  /** The latest session, whatever its state. */
  #latest: Session | undefined;
  /** The same, from when its devices are registered until it ends. */
  #serving: Session | undefined;
  #supervision: Promise<unknown> = Promise.resolve();
  /** Settles when the present session has been replaced, or never will be. */
  #nextSession: Promise<Session | undefined> | undefined;
  #rediscovery: Promise<unknown> = Promise.resolve();

  constructor(entry: ProviderConfig, context: ProviderContext) {
    this.entry = entry;
    this.#context = context;
    const intervalMs = entry.poll_interval_ms ?? context.config.polling.interval_ms;
    this.#pollTiming = { intervalMs, cycleMs: 0 };
    this.#inventory = new Inventory(entry.id, this.#pollTiming, context);
    this.#record = new ProviderRecord(entry, this.#pollTiming, context);
    this.#output = new OutputRelay(context.clock, (line) => context.log.info(line, entry.id));
  }

  /** The session that takes calls, unless the provider is down. */
  get session(): Session | undefined {
    return this.#serving;
  }

  /** Whether it is being removed or the runtime is stopping. It then takes only safe calls. */
  get isRetiring(): boolean {
    return this.#leaving.signal.aborted;
  }

  /** Whether it is down, and its policy would bring it back. */
  get awaitsRestart(): boolean {
    const hasServed = this.#nextSession !== undefined;
    return hasServed && !this.#serving && this.entry.restart_policy.enabled && !this.#isRetired;
  }

  status(): ProviderStatus {
    return this.#record.status();
  }

  /** Resolves once its devices are registered, safe and read. The first start is not retried. */
  async start(): Promise<void> {
    const { startup_timeout_ms } = this.#context.config.runtime;
    const first = this.#launch("failed to start", "runtime.startup_timeout_ms", startup_timeout_ms);
    this.#supervision = first.then(
      (session) => this.#supervise(session),
      () => undefined,
    );
    await first;
  }

  rediscover(): Promise<void> {
    const next = this.#rediscovery.then(async () => {
      const { session, entry } = this;
      if (!session) throw new BowlerError("PROVIDER_UNAVAILABLE", `provider "${entry.id}" is down`);
      await this.#discoverDevices(session).catch((cause: unknown) => {
        throw providerFailure(entry.id, "could not be rediscovered", cause);
      });
    });
    this.#rediscovery = next.catch(() => undefined);
    return next;
  }

  /** Ends restarts and any start under way. A running provider stays, for its safe calls. */
  retire(): void {
    this.#leaving.abort();
    this.#retiring.abort();
    this.#retired.resolve();
    if (this.#serving) this.#serving.windDown();
    else this.#latest?.end(cancelled());
  }

  /** Skips the wait for its restart and retires it after that one try, so safe calls can reach it. */
  async restartAndRetire(): Promise<void> {
    this.#leaving.abort();
    await settlesWithin(this.#context.clock, LAST_START_MS, Promise.resolve(this.#nextSession));
    this.retire();
  }

  async close(): Promise<void> {
    this.retire();
    this.#latest?.end(cancelled());
    await this.#supervision;
  }

  forgetDevices(): void {
    this.#inventory.clear();
  }

  get #isRetired(): boolean {
    return this.#retiring.signal.aborted;
  }

  async #supervise(first: Session): Promise<void> {
    let session: Session | undefined = first;
    while (session) {
      this.#nextSession = this.#replaceWhenEnded(session);
      session = await this.#nextSession;
    }
  }

  async #replaceWhenEnded(session: Session): Promise<Session | undefined> {
    await session.ended;
    if (!this.#isRetired) return this.#recover(session);
    await this.#endProcess(session, "was stopped");
    return undefined;
  }

  /** Resolves with the next session, or with none when there is never to be one. */
  async #recover(lost: Session): Promise<Session | undefined> {
    const { id, restart_policy } = this.entry;
    // The backoff runs while the old process is being ended.
    let backoff = this.#backOff(providerFailure(id, "was lost", lost.failure));
    this.#record.explain(await this.#endProcess(lost, "was lost"));
    while (backoff) {
      await backoff;
      // Two processes must never hold the same hardware.
      await Promise.race([this.#latest?.connection.gone, this.#retired.promise]);
      if (this.#isRetired) break;
      try {
        return await this.#launch(
          "failed to restart",
          "restart_policy.timeout_ms",
          restart_policy.timeout_ms,
        );
      } catch (error) {
        if (codeOf(error) === "CANCELLED") break;
        backoff = this.#backOff(error as BowlerError);
        this.#record.explain(error as BowlerError);
        if (this.isRetiring) break;
      }
    }
    return undefined;
  }

  #backOff(failure: BowlerError): Promise<void> | undefined {
    const waitMs = this.#record.noteFailure(failure);
    if (waitMs === undefined) return undefined;
    return pause(this.#context.clock, waitMs, this.#leaving.signal);
  }

  /** One attempt to start. When it fails, the process is gone. */
  async #launch(failed: string, limitKey: string, limitMs: number): Promise<Session> {
    const owner = this.#newOwner();
    this.#record.noteAttempt();
    const connection = await this.#context.connect(owner).catch((cause: unknown) => {
      throw providerFailure(this.entry.id, failed, cause);
    });
    this.#pacing.reset();
    const session: Session = new Session({
      owner,
      connection,
      pacing: this.#pacing,
      pollTiming: this.#pollTiming,
      onChange: () => this.#record.announce(),
      onEnd: () => this.#takeOutOfService(session),
    });
    this.#latest = session;
    this.#record.noteSession(session);
    try {
      if (this.#isRetired) throw cancelled();
      const opened = session.handshake().then(() => this.#discoverDevices(session));
      await owner.startTimeout.limit(opened, "it was not up", limitKey, limitMs);
    } catch (error) {
      session.end(error as Error);
      throw await this.#endProcess(session, failed);
    }
    this.#record.noteUp(session);
    connection.announceServing();
    return session;
  }

  async #discoverDevices(session: Session): Promise<void> {
    const found = await session.discover();
    session.throwIfEnded();
    await this.#inventory.replace(found, (added) => {
      const newDevices = session === this.#serving ? added : this.#inventory.devices;
      this.#serving = session;
      session.poller.follow(this.#inventory.tracked);
      return this.#context.observer.arrived(newDevices);
    });
    session.throwIfEnded();
    await session.poller.prime();
    session.throwIfEnded();
  }

  #takeOutOfService(session: Session): void {
    this.#record.noteEnd(session);
    if (session !== this.#serving) return;
    this.#serving = undefined;
    if (this.isRetiring) this.#inventory.markUnavailable("its provider was stopped");
    else this.#inventory.markLost("its provider was lost");
  }

  /** Ends the process of a session that is over, and explains why it is. */
  async #endProcess({ connection, failure }: Session, what: string): Promise<BowlerError> {
    // One that still runs may use the time to go safe. One that is frozen would only waste it.
    const isFrozen = codeOf(failure) === "PROVIDER_HUNG" && !this.#isRetired;
    await connection.close(isFrozen ? 0 : this.#context.config.runtime.shutdown_timeout_ms);
    return providerFailure(this.entry.id, what, failure, connection.stderrTail());
  }

  #newOwner(): ConnectionOwner {
    const { clock, observer, log, events } = this.#context;
    return {
      entry: this.entry,
      context: this.#context,
      startTimeout: new StartTimeout(clock),
      signal: this.#retiring.signal,
      relay: (line) => this.#output.relay(line),
      rediscover: () => this.rediscover(),
      wentSafe: () => {
        if (!this.#serving) return;
        const { devices } = this.#inventory;
        const reason = "the runtime stalled for longer than runtime.heartbeat_timeout_ms";
        events.together(() => {
          observer.lost(devices, reason);
          void observer.arrived(devices);
        });
        log.warn(`its devices went safe: ${reason}`, this.entry.id);
      },
    };
  }
}

function cancelled(): BowlerError {
  return new BowlerError("CANCELLED", "it was stopped");
}
