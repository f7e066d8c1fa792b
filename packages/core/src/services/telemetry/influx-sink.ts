import { request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import { type Clock, every, settlesWithin } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { Ring } from "../../base/queues/ring.js";
import type { InfluxConfig } from "../../model/config/types.js";
import type { Telemetry, TelemetryStatus } from "./types.js";

const REQUEST_TIMEOUT_MS = 5000;
/** The last flush must leave time for the process to exit within five seconds of a signal. */
const CLOSE_TIMEOUT_MS = 700;
const MIN_FLUSH_INTERVAL_MS = 10;

/** Batches rows and posts them, one request at a time. A server that is down costs bounded memory. */
export class InfluxSink implements Telemetry {
  readonly backend: Telemetry["backend"];
  readonly #config: InfluxConfig;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #url: URL;
  readonly #queue: Ring<string>;
  readonly #closed = new AbortController();
  readonly #stopTimer: () => void;
  readonly #counts = { written: 0, failed: 0, dropped: 0 };
  #pending: string[] = [];
  #flushing: Promise<void> | undefined;
  #connected: boolean | undefined;

  constructor(config: InfluxConfig, clock: Clock, log: Log) {
    const { org, bucket } = config;
    const url = new URL(config.url);
    url.username = url.password = url.search = "";
    const base = url.href.replace(/\/$/, "");
    const query = `org=${encodeURIComponent(org)}&bucket=${encodeURIComponent(bucket)}`;
    this.backend = { url: base, org, bucket };
    this.#url = new URL(`${base}/api/v2/write?${query}&precision=ms`);
    this.#config = { ...config, batch_size: Math.max(1, config.batch_size) };
    this.#clock = clock;
    this.#log = log;
    this.#queue = new Ring(Math.max(1, config.queue_size));
    const intervalMs = Math.max(MIN_FLUSH_INTERVAL_MS, config.flush_interval_ms);
    this.#stopTimer = every(clock, intervalMs, () => void this.#flush());
  }

  add(row: string): void {
    if (this.#queue.push(row) !== undefined) this.#counts.dropped++;
    // After a failure only the timer tries again, so that a busy machine does not hammer the server.
    if (this.#queue.length >= this.#config.batch_size && this.#connected !== false)
      void this.#flush();
  }

  status(): TelemetryStatus {
    return {
      ...this.#counts,
      connected: this.#connected === true,
      pending: this.#pending.length,
      queued: this.#queue.length,
    };
  }

  async close(): Promise<void> {
    this.#stopTimer();
    const lastFlush = Promise.resolve(this.#flushing).then(() => this.#flush());
    await settlesWithin(this.#clock, CLOSE_TIMEOUT_MS, lastFlush);
    this.#closed.abort();
    await lastFlush;
  }

  #flush(): Promise<void> {
    return (this.#flushing ??= this.#drain().finally(() => (this.#flushing = undefined)));
  }

  /** Sends what waits now, and after that only full batches. */
  async #drain(): Promise<void> {
    const { batch_size } = this.#config;
    let owed = this.#queue.length;
    do {
      for (let taken = 0; taken < batch_size; taken++, owed--) {
        const row = this.#queue.shift();
        if (row === undefined) break;
        this.#pending.push(row);
      }
      if (this.#pending.length === 0) return;
      await this.#send();
    } while (this.#connected && (owed > 0 || this.#queue.length >= batch_size));
  }

  async #send(): Promise<void> {
    const rows = this.#pending;
    const answer = await this.#post(`${rows.join("\n")}\n`).catch(messageOf);
    const status = typeof answer === "number" ? answer : 0;
    const isWritten = status >= 200 && status < 300;
    // Rows that the server has refused would be refused again.
    const isFinal = isWritten || (status >= 400 && status < 500 && status !== 429);
    this.#pending = isFinal ? [] : rows.slice(0, this.#config.max_retry_buffer_size);
    this.#counts[isWritten ? "written" : "failed"] += rows.length - this.#pending.length;

    if (isWritten && this.#connected === false) this.#log.info("telemetry is being written again");
    if (!isWritten && this.#connected !== false) {
      const reason = status === 0 ? answer : `it answered ${status}`;
      this.#log.warn(`telemetry cannot be written to ${this.backend.url}: ${reason}`);
    }
    this.#connected = isWritten;
  }

  #post(body: string): Promise<number> {
    let cancelTimeout: (() => void) | undefined;
    return new Promise<number>((resolve, reject) => {
      const request = (this.#url.protocol === "https:" ? requestHttps : requestHttp)(this.#url, {
        method: "POST",
        headers: {
          authorization: `Token ${this.#config.token}`,
          "content-type": "text/plain; charset=utf-8",
        },
        signal: this.#closed.signal,
      });
      cancelTimeout = this.#clock.setTimer(REQUEST_TIMEOUT_MS, () => {
        request.destroy(new Error(`no answer within ${REQUEST_TIMEOUT_MS} ms`));
      });
      request.on("error", reject).on("response", (response) => {
        response
          .on("error", reject)
          .on("end", () => resolve(response.statusCode ?? 0))
          .resume();
      });
      request.end(body);
    }).finally(() => cancelTimeout?.());
  }
}
