import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { every, systemClock, type Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { entryFile, version } from "../../base/package-files.js";
import { isSliceSpent, nextTurn } from "../../base/turns.js";
import type { HistoryConfig, RuntimeConfig } from "../../model/config/types.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Registry } from "../../runtime/registry/registry.js";
import { defaultLimitMs } from "../../runtime/state/tracked-device.js";
import { Problems } from "../recording/problems.js";
import type { Losses } from "../recording/types.js";
import { waitForWriter } from "../recording/writer-exit.js";
import type { Service } from "../service.js";
import { bucketAt } from "./buckets.js";
import { Grid } from "./grid.js";
import { HistoryFeed } from "./history-feed.js";
import type { Answer, FromHistory, HistorySettings, Question, ToHistory } from "./messages.js";
import { questionOf } from "./question.js";
import type { History, HistoryBucket, HistoryQuery, HistorySeries, HistorySpan } from "./types.js";

const DAY_MS = 86_400_000;
const MB = 1024 * 1024;
const SEND_INTERVAL_MS = 250;
/** On a virtual clock, hours may pass between two sends. */
const TICK_MS = 5000;
const MAX_QUERIES = 16;
const BUCKETS_PER_TURN = 256;

interface HistoryParts {
  readonly config: Pick<RuntimeConfig, "runtime" | "polling">;
  readonly dataDir: string;
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly registry: Registry;
}

/** A machine's history. A thread of its own writes it and answers queries, so neither delays control. */
export class MachineHistory implements History, Service {
  readonly file: string;
  readonly #log: Log;
  readonly #worker: Worker;
  readonly #feed: HistoryFeed;
  readonly #problems: Problems;
  readonly #stops: (() => void)[];
  readonly #exited: Promise<unknown>;
  /** How to settle each question that the thread has yet to answer. */
  readonly #asked = new Map<number, (outcome: Answer | BowlerError) => void>();
  #questions = 0;
  #running = 0;
  #heard = 0;
  #droppedInThread = 0;
  /** Why it answers no more. */
  #ended: BowlerError | undefined;

  constructor({ keep_days, max_total_mb }: HistoryConfig, parts: HistoryParts) {
    const { config, dataDir, clock, log, events, registry } = parts;
    this.file = join(dataDir, "history", "history.mcap");
    this.#log = log;
    this.#problems = new Problems(this.file, parts);
    const workerData: HistorySettings = {
      file: this.file,
      keepMs: keep_days * DAY_MS,
      maxTotalBytes: max_total_mb * MB,
      runtimeName: config.runtime.name,
      sdkVersion: version,
    };
    this.#worker = new Worker(entryFile("history"), { workerData, execArgv: [] });
    this.#worker.on("message", (message: FromHistory) => this.#handle(message));
    this.#worker.on("error", (cause) => {
      const problem = `the history in ${this.file} has failed: ${messageOf(cause)}`;
      this.#end(new BowlerError("HISTORY_UNAVAILABLE", problem, { cause }));
      this.#problems.note("writer", problem);
    });
    this.#exited = new Promise((resolve) => this.#worker.once("exit", resolve));

    const maxSilenceMs = Math.max(2 * TICK_MS, defaultLimitMs(config.polling.interval_ms));
    const post = (message: ToHistory): void => this.#worker.postMessage(message);
    const feed = (this.#feed = new HistoryFeed({ clock, registry, maxSilenceMs, post }));
    this.#stops = [
      events.listen((event) => feed.take(event)),
      every(clock, TICK_MS, () => feed.now()),
      every(systemClock, SEND_INTERVAL_MS, () => this.#catchUp()),
    ];
  }

  losses(): Losses {
    return { dropped: this.#feed.dropped + this.#droppedInThread, isFailing: this.#problems.any };
  }

  async query(query: HistoryQuery = {}): Promise<HistorySpan> {
    if (this.#ended) throw this.#ended;
    const question = questionOf(query, this.#catchUp());
    if (this.#running >= MAX_QUERIES)
      throw new BowlerError(
        "RESOURCE_EXHAUSTED",
        `${MAX_QUERIES} queries of the history are under way`,
      );
    this.#running++;
    try {
      return await spanOf(question, await this.#ask(question, query.signal));
    } finally {
      this.#running--;
    }
  }

  async close(): Promise<void> {
    this.#feed.endLoss();
    this.#catchUp();
    this.#end(new BowlerError("RUNTIME_STOPPED", "the runtime has been stopped"));
    this.#worker.postMessage({ type: "close" } satisfies ToHistory);
    const progress = (): number => this.#heard;
    await waitForWriter(
      { file: this.file, worker: this.#worker, exited: this.#exited, progress },
      this.#log,
    );
  }

  /** Answers the time that the thread has now been told of. */
  #catchUp(): number {
    const now = this.#feed.now();
    this.#feed.send();
    const problem = `${this.file} cannot be written fast enough; dropping samples`;
    this.#problems.note("backlog", this.#feed.isDropping ? problem : undefined);
    return now;
  }

  #ask(question: Question, signal: AbortSignal | undefined): Promise<Answer> {
    const id = ++this.#questions;
    return new Promise((resolve, reject) => {
      const settle = (outcome: Answer | BowlerError): void => {
        this.#asked.delete(id);
        signal?.removeEventListener("abort", cancel);
        if (outcome instanceof BowlerError) reject(outcome);
        else resolve(outcome);
      };
      const cancel = (): void => {
        this.#worker.postMessage({ type: "cancel", id } satisfies ToHistory);
        settle(new BowlerError("CANCELLED", "the query was abandoned", { cause: signal?.reason }));
      };
      if (signal?.aborted) return cancel();
      signal?.addEventListener("abort", cancel);
      this.#asked.set(id, settle);
      this.#worker.postMessage({ type: "question", id, question } satisfies ToHistory);
    });
  }

  #handle(message: FromHistory): void {
    this.#heard++;
    if (message.type === "log") this.#log[message.level](message.message);
    if (message.type === "problem") this.#problems.note("writer", message.problem);
    if (message.type === "answer") this.#asked.get(message.id)?.(message.answer);
    if (message.type === "refused")
      this.#asked.get(message.id)?.(new BowlerError(message.code, message.message));
    if (message.type !== "took") return;
    this.#droppedInThread = message.dropped;
    if (!this.#ended) this.#feed.noteTaken(message.count);
  }

  #end(reason: BowlerError): void {
    this.#ended ??= reason;
    for (const stop of this.#stops) stop();
    for (const settle of this.#asked.values()) settle(reason);
  }
}

async function spanOf(question: Question, answer: Answer): Promise<HistorySpan> {
  const grid = new Grid(question);
  const series: HistorySeries[] = [];
  for (const [number, [source, unit]] of answer.sources.entries()) {
    const buckets: HistoryBucket[] = [];
    for (let index = 0; index < grid.count; index++) {
      if (index % BUCKETS_PER_TURN === 0 && isSliceSpent()) await nextTurn();
      buckets.push(bucketAt(grid, answer, number, index));
    }
    series.push({ source, unit, buckets });
  }
  return { from: grid.from, to: grid.to, stepMs: grid.stepMs, series };
}
