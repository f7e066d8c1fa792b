import { deferred, type Deferred } from "../../../../base/deferred.js";
import { BowlerError, codeOf } from "../../../../base/errors.js";
import { BusOperation, countFitting, describeOutcome, isOwed, keepBodies } from "./wire.js";
import { Outcome, runBody, splitResults, stopBody } from "./wire.js";
import type { KeptOutput, Transaction } from "./wire.js";

/** One exchange with the bus's driver. It throws unless the board applied the request. */
export type Exchange = (request: Uint8Array) => Promise<Uint8Array>;

/** Runs `work` when the link is free, and before all that waits for it if it is urgent. */
export type Schedule = (
  work: (exchange: Exchange) => Promise<void>,
  options: { readonly isUrgent: boolean },
) => Promise<void>;

export interface TransferOptions {
  /** The output that it commands. A stop of that output cancels it. */
  readonly output?: KeptOutput;
  /** Cancels it, unless the board has it already. */
  readonly signal: AbortSignal;
}

interface Pending extends Transaction, TransferOptions, Deferred<Uint8Array> {
  isSuperseded?: boolean;
}

interface Stop extends Deferred<KeptOutput[]> {
  readonly outputs: readonly KeptOutput[];
}

interface Reply {
  readonly sequence: number;
  readonly isBusy: boolean;
  readonly body: Uint8Array;
}

/**
 * Passes transactions and stops to a board's I2C bus. It holds the link for one exchange at a time
 * and never while the bus works, so a slow chip delays nothing else on the board.
 */
export class Bus {
  readonly #schedule: Schedule;
  /** Those that have safe writes. */
  readonly #kept: readonly KeptOutput[];
  #unkept: number[][];
  /** That of the latest request. Undefined until the board has said where it stands. */
  #sequence: number | undefined;
  #queue: Pending[] = [];
  /** What the board is running, and undefined if it is known to be idle. */
  #batch: Pending[] | undefined;
  #stops: Stop[] = [];
  /** The stops that the board is carrying out, and what it answered once it had. */
  #replay: { readonly stops: Stop[]; owed?: Uint8Array } | undefined;
  #scheduled = 0;

  constructor(outputs: readonly KeptOutput[], schedule: Schedule) {
    this.#schedule = schedule;
    this.#kept = outputs.filter(({ safeWrites }) => safeWrites.length > 0);
    this.#unkept = keepBodies(this.#kept);
  }

  /** Gives the bytes that were read. Transactions that are asked for together share a frame. */
  transfer(transaction: Transaction, options: TransferOptions): Promise<Uint8Array> {
    const pending = { ...transaction, ...options, ...deferred<Uint8Array>() };
    this.#queue.push(pending);
    queueMicrotask(() => this.#proceed());
    return pending.promise;
  }

  /**
   * Has the board replay the safe writes of these outputs, after which no earlier command for them
   * can run. Gives those of which a write was not acknowledged.
   */
  stop(outputs: readonly KeptOutput[]): Promise<KeptOutput[]> {
    for (const pending of [...this.#queue, ...(this.#batch ?? [])])
      if (pending.output && outputs.includes(pending.output)) pending.isSuperseded = true;
    const stop = { outputs, ...deferred<KeptOutput[]>() };
    this.#stops.push(stop);
    this.#takeTurn({ isUrgent: true });
    return stop.promise;
  }

  /** Fails all that is under way, since the board was lost or went safe by itself. */
  reset(error: unknown): void {
    const stops = [...(this.#replay?.stops ?? []), ...this.#stops];
    // The watchdog's replay is not confirmed, and the board still listens.
    const mayGoOn = codeOf(error) === "BOARD_WENT_SAFE";
    for (const { reject } of [...(this.#batch ?? []), ...this.#queue, ...(mayGoOn ? [] : stops)])
      reject(error);
    this.#queue = [];
    this.#stops = mayGoOn ? stops : [];
    this.#sequence = this.#batch = this.#replay = undefined;
    this.#unkept = keepBodies(this.#kept);
  }

  #proceed(): void {
    const hasWork = this.#batch ?? this.#replay ?? this.#stops[0] ?? this.#queue[0];
    if (hasWork && this.#scheduled === 0) this.#takeTurn({ isUrgent: false });
  }

  /** What to send is decided only when the turn comes, so that a stop overtakes what is queued. */
  #takeTurn(options: { readonly isUrgent: boolean }): void {
    this.#scheduled++;
    void this.#schedule((exchange) => this.#step(exchange), options)
      .catch((error: unknown) => this.reset(error))
      .finally(() => {
        this.#scheduled--;
        this.#proceed();
      });
  }

  async #step(exchange: Exchange): Promise<void> {
    if (this.#sequence === undefined) return this.#synchronise(exchange);
    const [unkept] = this.#unkept;
    if (unkept) {
      await this.#request(exchange, BusOperation.keep, unkept);
      this.#unkept.shift();
    } else if (this.#replay ? !this.#replay.owed : this.#stops.length > 0) {
      await this.#advanceStop(exchange);
    } else if (this.#batch) {
      await this.#collectResults(exchange, this.#batch);
    } else {
      await this.#sendBatch(exchange);
    }
    this.#confirmStops();
  }

  async #synchronise(exchange: Exchange): Promise<void> {
    const { sequence, isBusy } = await ask(exchange, [BusOperation.peek]);
    // One number is left out, which a request that was given up may yet arrive with.
    this.#sequence = sequence + 1;
    this.#batch = isBusy ? [] : undefined;
  }

  async #advanceStop(exchange: Exchange): Promise<void> {
    const isNew = !this.#replay;
    const replay = (this.#replay ??= { stops: this.#stops.splice(0) });
    const outputs = replay.stops.flatMap((stop) => stop.outputs);
    const body = stopBody(this.#kept.flatMap((one, index) => (outputs.includes(one) ? index : [])));
    const reply = await this.#request(exchange, BusOperation.stop, body, { isNew });
    if (!reply.isBusy) replay.owed = reply.body;
  }

  /** It waits for the results of the batch that they cut short, so that callers learn both in order. */
  #confirmStops(): void {
    const { stops = [], owed } = this.#replay ?? {};
    if (!owed || this.#batch) return;
    this.#replay = undefined;
    this.#dropCancelled();
    const failed = this.#kept.filter((_, index) => isOwed(owed, index));
    for (const { outputs, resolve } of stops)
      resolve(failed.filter((one) => outputs.includes(one)));
  }

  async #sendBatch(exchange: Exchange): Promise<void> {
    this.#dropCancelled();
    if (this.#queue.length === 0) return;
    this.#batch = this.#queue.splice(0, countFitting(this.#queue));
    await this.#request(exchange, BusOperation.run, runBody(this.#batch));
  }

  async #collectResults(exchange: Exchange, batch: readonly Pending[]): Promise<void> {
    const { isBusy, body } = await ask(exchange, [BusOperation.peek]);
    if (isBusy) return;
    this.#batch = undefined;
    const results = splitResults(batch, body);
    const cutOff = results.filter(({ outcome }) => outcome === Outcome.notRun);
    this.#queue.unshift(...cutOff.map(({ transaction }) => transaction));
    for (const { transaction, outcome, bytes } of results) {
      if (outcome === Outcome.done) transaction.resolve(bytes);
      else if (outcome !== Outcome.notRun) this.#fail(transaction, outcome);
    }
  }

  /** What is queued for the same chip may depend on it. */
  #fail(failed: Pending, outcome: number): void {
    const error = new BowlerError("RESOURCE_LOST", describeOutcome(outcome));
    failed.reject(error);
    this.#drop(({ address }) => (address === failed.address ? error : undefined));
  }

  #dropCancelled(): void {
    this.#drop(({ isSuperseded, signal }): unknown =>
      isSuperseded
        ? new BowlerError("MADE_SAFE", "the outputs were made safe first")
        : signal.reason,
    );
  }

  #drop(errorFor: (pending: Pending) => unknown): void {
    for (const pending of this.#queue.splice(0)) {
      const error = errorFor(pending);
      if (error === undefined) this.#queue.push(pending);
      else pending.reject(error);
    }
  }

  /** A request that is repeated under its number only asks how far it has got. */
  async #request(
    exchange: Exchange,
    operation: number,
    body: readonly number[],
    { isNew = true } = {},
  ): Promise<Reply> {
    const sequence = (this.#sequence = ((this.#sequence ?? 0) + Number(isNew)) & 0xff);
    const reply = await ask(exchange, [operation, sequence, ...body]);
    if (reply.sequence === sequence) return reply;
    throw new BowlerError(
      "BOARD_PROTOCOL",
      `the board refused operation ${operation} of its I2C bus`,
    );
  }
}

async function ask(exchange: Exchange, request: readonly number[]): Promise<Reply> {
  const reply = await exchange(Uint8Array.from(request));
  return { sequence: reply[0] ?? 0, isBusy: reply[1] !== 0, body: reply.subarray(2) };
}
