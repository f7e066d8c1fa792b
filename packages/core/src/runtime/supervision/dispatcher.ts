import { AdppError, type AdppClient, type RequestOptions } from "@bowler-sdk/adpp";
import { every, type Clock } from "../../base/clock.js";
import type { BowlerError } from "../../base/errors.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import { callFailure, notSent } from "./call-failure.js";
import type { Connection } from "./connection.js";
import { answersProbe } from "./liveness.js";
import type { Pacing } from "./pacing.js";
import type { PendingCall } from "./pending-call.js";
import type { Query } from "./query.js";
import { SafeCalls, type SafeBatch } from "./safe-calls.js";
import { MAX_LAG_MS, WaitingCalls } from "./waiting-calls.js";

interface DispatcherOptions {
  readonly client: AdppClient;
  readonly connection: Connection;
  readonly entry: ProviderConfig;
  readonly clock: Clock;
  readonly pacing: Pacing;
  /** Whether the provider lets a safe call overtake a running call, and has the last word. */
  readonly preempts: () => boolean;
  /** Whether it holds back a read that directly follows a call until that call is done. */
  readonly readsBack: () => boolean;
  readonly onResponsiveChange: () => void;
  readonly onHung: () => void;
  readonly onOvertaken: (device: Device) => void;
}

/** How long a safe call to a provider that is already silent is waited for. */
const SILENT_SAFE_WAIT_MS = 1000;

/**
 * Decides what goes to one provider next. Safe calls come first. Calls go one at a time. Until the
 * provider has proved fast so does everything else, in turns, so that none starves another.
 */
export class Dispatcher {
  readonly #options: DispatcherOptions;
  readonly #safe = new SafeCalls();
  readonly #calls: WaitingCalls;
  readonly #urgent: Query[] = [];
  readonly #polls: (() => Query)[] = [];
  readonly #inFlight = { queries: 0, calls: 0, safe: 0, sequence: 0 };
  /** Devices whose latest call was a safe one. */
  readonly #madeSafe = new Set<Device>();
  /** Devices still at work on a call that timed out. Another would wait in the provider. */
  readonly #busy = new Set<Device>();
  #turn = 0;
  #replies = 0;
  #stopShedding: (() => void) | undefined;
  #closed = false;

  constructor(options: DispatcherOptions) {
    this.#options = options;
    this.#calls = new WaitingCalls(options.entry.max_queued_calls, options.clock);
  }

  /** False from a timeout until the provider answers a probe. It then gets only safe calls. */
  get responsive(): boolean {
    return this.#stopShedding === undefined;
  }

  /** Grows with each answer, which shows that the provider is at work. */
  get replies(): number {
    return this.#replies;
  }

  /** Whether no call, safe or not, is waiting or out. */
  get isIdle(): boolean {
    const { calls, safe } = this.#inFlight;
    return calls + safe + this.#safe.length === 0;
  }

  get isReading(): boolean {
    return this.#inFlight.queries > 0;
  }

  call(call: PendingCall): void {
    this.#calls.add(call);
    this.#pump();
  }

  callSafe(call: PendingCall, inSequence: boolean): void {
    this.#safe.add(call, inSequence);
    this.#pump();
  }

  /** It goes ahead of polls, and fails rather than wait for a silent provider. */
  query<T>(query: Query<T>): void {
    this.#urgent.push(query);
    this.#pump();
  }

  /** It is made only when its turn comes: thousands that wait would lengthen garbage collection. */
  poll<T>(make: () => Query<T>): void {
    this.#polls.push(make);
    this.#pump();
  }

  refuseWaiting(judge: (call: PendingCall) => BowlerError | undefined): void {
    this.#calls.refuse(judge);
  }

  /** For when the calls that had to wait can be judged. */
  resume(): void {
    this.#pump();
  }

  /** Stops waiting for the provider: from now on it gets only safe calls, and those at once. */
  suspect(): void {
    if (!this.responsive || this.#closed) return;
    const { client, clock, entry, pacing, onResponsiveChange, onHung } = this.#options;
    pacing.reset();
    this.#stopShedding = every(clock, MAX_LAG_MS / 10, () =>
      this.#calls.refuseLagging("PROVIDER_UNAVAILABLE", "and its provider does not answer"),
    );
    this.#pump();
    onResponsiveChange();
    void answersProbe(client, entry.timeout_ms).then((answers) => {
      if (this.#closed) return;
      if (!answers) return onHung();
      this.#stopShedding?.();
      this.#stopShedding = undefined;
      onResponsiveChange();
      this.#pump();
    });
  }

  close(): void {
    this.#closed = true;
    this.#stopShedding?.();
    this.#pump();
  }

  #pump(): void {
    if (this.#closed) return this.#failWaiting();
    if (this.#calls.length > 0) this.#options.connection.checkHeartbeat();
    if (this.#safe.length > 0) this.#pumpSafe();
    if (!this.responsive) return this.#failQueries(this.#urgent, "TIMEOUT", "it does not answer");
    const inFlight = this.#inFlight;
    const makingSafe = this.#safe.length + inFlight.safe > 0;
    if (!this.#options.pacing.mayPipeline) {
      if (makingSafe || inFlight.queries + inFlight.calls > 0) return;
      for (let tried = 0; tried < 3; tried++) if (this.#takeTurn()) return;
      return;
    }
    if (makingSafe && !this.#options.preempts()) return;
    if (!makingSafe && inFlight.calls === 0) this.#sendCall();
    const { window } = this.#options.connection.pace;
    while (inFlight.queries < window && this.#sendQuery(this.#urgent.shift()));
    // One place stays free for the read that follows a call.
    while (inFlight.queries < window - 1 && this.#sendQuery(this.#polls.shift()?.()));
  }

  #takeTurn(): boolean {
    const turn = this.#turn;
    this.#turn = (turn + 1) % 3;
    if (turn === 0) return this.#sendCall();
    return this.#sendQuery(turn === 1 ? this.#urgent.shift() : this.#polls.shift()?.());
  }

  #pumpSafe(): void {
    const safe = this.#safe;
    const inFlight = this.#inFlight;
    if (!this.responsive) {
      // They wait in its pipe, in order, for the moment that it wakes.
      while (this.#sendSafe(safe.take()));
    } else if (this.#options.preempts()) {
      while (this.#sendSafe(safe.takeFunction()));
      if (inFlight.sequence === 0) this.#sendSafe(safe.takeFromSequence(), "sequence");
    } else if (inFlight.calls + inFlight.safe === 0) {
      // A call that is still running might otherwise drive its output after the safe one.
      if (inFlight.queries === 0 || this.#options.pacing.mayPipeline) this.#sendSafe(safe.take());
    }
  }

  #sendSafe(batch: SafeBatch | undefined, lane?: "sequence"): boolean {
    if (!batch) return false;
    const { timeout_ms } = this.#options.entry;
    const timeoutMs = this.responsive ? timeout_ms : Math.min(timeout_ms, SILENT_SAFE_WAIT_MS);
    this.#madeSafe.add(batch[0].device);
    this.#transmit(batch, lane ? ["safe", lane] : ["safe"], { timeoutMs });
    return true;
  }

  #sendCall(): boolean {
    if (this.#busy.size > 0) {
      const because = "is still at work on a call to that device that timed out";
      this.#calls.refuse((call) =>
        this.#busy.has(call.device) ? notSent(call, because) : undefined,
      );
    }
    const call = this.#calls.take();
    if (!call) return false;
    const { device } = call;
    this.#madeSafe.delete(device);
    const onLateReply = (): void => {
      this.#busy.delete(device);
      if (this.#madeSafe.has(device)) this.#options.onOvertaken(device);
    };
    this.#transmit([call], ["calls"], { onLateReply });
    return true;
  }

  #transmit(
    calls: SafeBatch,
    lanes: readonly ("calls" | "safe" | "sequence")[],
    options: RequestOptions,
  ): void {
    const [{ device, spec, args }] = calls;
    for (const lane of lanes) this.#inFlight[lane]++;
    for (const call of calls) call.noteSent();
    const idempotencyKey = lanes[0] === "safe" ? this.#options.connection.safeCallKey : undefined;
    const { id: functionId, name: functionName } = spec;
    const request = { deviceId: device.id, functionId, functionName, args, idempotencyKey };
    const land = (): void => {
      for (const lane of lanes) this.#inFlight[lane]--;
      this.#pump();
    };
    const { client, pacing, readsBack } = this.#options;
    const answer = client.call(request, options);
    const readsAlong = lanes[0] === "calls" && pacing.mayPipeline && readsBack();
    if (readsAlong) this.#sendQuery(calls[0].readBack(), false);
    answer.then(
      (response) => {
        this.#replies++;
        for (const call of calls) {
          // It is queued here, before anything else can take its turn.
          const read = readsAlong ? undefined : call.readBack();
          if (read) this.#urgent.push(read);
          call.succeed(response);
        }
        land();
      },
      (reason: unknown) => {
        const error = reason as AdppError;
        const isOverdue = error.code === "TIMEOUT" && options.onLateReply;
        if (isOverdue && this.#options.preempts()) this.#busy.add(device);
        this.#noteFailure(error);
        for (const call of calls) call.fail(callFailure(call, error, this.#closed));
        land();
      },
    );
  }

  /** One that waits for a call is not `timed`, since it shows nothing of the provider's pace. */
  #sendQuery(query: Query | undefined, timed = true): boolean {
    if (!query) return false;
    const { client, connection, clock, pacing, preempts } = this.#options;
    const inFlight = this.#inFlight;
    const isPipelined = inFlight.queries++ + inFlight.calls > 0;
    const sentAt = clock.now();
    query.send(client).then(
      (answer) => {
        this.#replies++;
        if (timed) pacing.noteReply(clock.now() - sentAt, connection.pace);
        query.succeed(answer);
        inFlight.queries--;
        this.#pump();
      },
      (reason: unknown) => {
        const error = reason as AdppError;
        if (error.code === "TIMEOUT" && isPipelined && !preempts()) pacing.noteLostInPipeline();
        if (error.isStatus && timed) pacing.noteReply(clock.now() - sentAt, connection.pace);
        this.#noteFailure(error);
        query.fail(error);
        inFlight.queries--;
        this.#pump();
      },
    );
    return true;
  }

  #noteFailure(error: AdppError): void {
    if (error.isStatus) this.#replies++;
    if (error.code === "TIMEOUT") this.suspect();
  }

  #failWaiting(): void {
    this.#calls.refuse((call) => notSent(call, "is down"));
    for (let batch = this.#safe.take(); batch; batch = this.#safe.take()) {
      for (const call of batch) call.fail(notSent(call, "is down"));
    }
    for (const queue of [this.#urgent, this.#polls.splice(0).map((make) => make())]) {
      this.#failQueries(queue, "CONNECTION_CLOSED", "the session has ended");
    }
  }

  #failQueries(queue: Query[], code: "TIMEOUT" | "CONNECTION_CLOSED", because: string): void {
    if (queue.length === 0) return;
    const error = new AdppError(code, because);
    for (const query of queue.splice(0)) query.fail(error);
  }
}
