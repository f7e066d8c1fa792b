import { pause, settlesWithin, systemClock, type Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import type { AlarmList } from "./alarm-list.js";
import { send, type Endpoint } from "./endpoint.js";

const MAX_WAITING = 100;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
const GIVE_UP_AFTER_MS = 3_600_000;
/** One or two failed tries are no news. */
const TRIES_BEFORE_ALARM = 3;
const CLOSE_WITHIN_MS = 2000;

interface WebhookOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly alarms: AlarmList;
}

interface Waiting {
  readonly body: object;
  readonly since: number;
}

/** Delivers messages to one URL, in order and one at a time. */
export class Webhook {
  /** Of the alarm that says that this webhook fails. */
  readonly alarmId: string;
  readonly #endpoint: Endpoint;
  readonly #options: WebhookOptions;
  readonly #waiting: Waiting[] = [];
  readonly #closing = new AbortController();
  readonly #closed = new AbortController();
  #delivery: Promise<void> | undefined;
  /** Messages that were dropped, and of which the far end has not been told. */
  #missed = 0;

  constructor(alarmId: string, endpoint: Endpoint, options: WebhookOptions) {
    this.alarmId = alarmId;
    this.#endpoint = endpoint;
    this.#options = options;
  }

  post(body: object): void {
    if (this.#waiting.push({ body, since: this.#options.clock.now() }) > MAX_WAITING) {
      this.#waiting.shift();
      this.#missed++;
    }
    this.#delivery ??= this.#deliverAll();
  }

  /** Gives what still waits one more try, for a short time. */
  async close(): Promise<void> {
    this.#closing.abort();
    if (this.#delivery) await settlesWithin(systemClock, CLOSE_WITHIN_MS, this.#delivery);
    this.#closed.abort();
    await this.#delivery;
    if (this.#missed > 0)
      this.#options.log.error(`${this.alarmId}: ${this.#missed} message(s) were never delivered`);
  }

  async #deliverAll(): Promise<void> {
    // The caller may be in the middle of a stop.
    await new Promise(setImmediate);
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      if (this.#closed.signal.aborted || !(await this.#deliver(next))) this.#missed++;
    }
    this.#delivery = undefined;
  }

  async #deliver({ body, since }: Waiting): Promise<boolean> {
    const { clock, log, alarms } = this.#options;
    for (let tries = 1; ; tries++) {
      const isLastChance = this.#closing.signal.aborted;
      const missed = this.#missed;
      const text = JSON.stringify({ ...body, missed });
      const failure = await send(this.#endpoint, text, this.#closed.signal);
      if (!failure) {
        this.#missed -= missed;
        alarms.report(this.alarmId, undefined);
        return true;
      }
      if (isLastChance) return false;
      const givesUp = failure.isFinal || clock.now() - since >= GIVE_UP_AFTER_MS;
      if (givesUp || tries === TRIES_BEFORE_ALARM) {
        const problem = `a webhook does not take its messages: ${failure.reason}`;
        log.error(`${this.alarmId}: ${problem}; ${givesUp ? "one was dropped" : "trying on"}`);
        alarms.report(this.alarmId, problem);
      }
      if (givesUp) return false;
      const waitMs = Math.min(FIRST_RETRY_MS * 2 ** (tries - 1), LONGEST_RETRY_MS);
      await pause(clock, waitMs, this.#closing.signal);
    }
  }
}
