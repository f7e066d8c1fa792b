import { Worker } from "node:worker_threads";
import { every, settlesWithin, systemClock } from "../../base/clock.js";
import { deferred } from "../../base/deferred.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { entryFile, version } from "../../base/package-files.js";
import { sizeOf } from "../../base/queues/size-of.js";
import { forEachInTurns } from "../../base/turns.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { Feed } from "./feed.js";
import { DEVICES, GAP } from "./source-names.js";
import type { Recording, Sample } from "./types.js";
import {
  addToBatch,
  countOf,
  inventoryMessages,
  type Batch,
  type FromWriter,
  type ToWriter,
  type WriterSettings,
} from "./writer-messages.js";

const MB = 1024 * 1024;
const SEND_INTERVAL_MS = 50;
/** Handing over more at once would pause the event loop. */
const MAX_BATCH_SAMPLES = 1000;
/** How much may wait for a slow disk before samples are dropped. */
const MAX_BACKLOG_BYTES = 64 * MB;
const SAMPLE_BYTES = 128;
/** A disk that hangs must not keep the process from exiting. */
const CLOSE_WAIT_MS = 10_000;

interface RecorderOptions {
  readonly config: Pick<RuntimeConfig, "recording" | "runtime">;
  readonly log: Log;
  readonly feed: Feed;
}

/** Hands a machine's samples to a thread that writes them, so that no disk can delay control. */
export class Recorder implements Recording {
  readonly file: string;
  readonly #log: Log;
  readonly #feed: Feed;
  readonly #worker: Worker;
  readonly #opened = deferred();
  readonly #exited: Promise<unknown>;
  /** The sizes of the batches that the thread has yet to take, and then of the one being filled. */
  readonly #backlog = [0];
  #backlogBytes = 0;
  #batch: Batch = [];
  #dropped = { here: 0, unreported: 0, there: 0 };
  #stops: (() => void)[] = [];
  /** Set while an inventory is being handed over, which all that follows must wait for. */
  #handover: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  static async open(
    file: string,
    options: RecorderOptions,
    onClosed: () => void,
  ): Promise<Recorder> {
    const recorder = new Recorder(file, options);
    void recorder.#exited.then(onClosed);
    await recorder.#opened.promise;
    return recorder;
  }

  private constructor(file: string, { config, log, feed }: RecorderOptions) {
    const { recording, runtime } = config;
    const workerData: WriterSettings = {
      file,
      maxFileBytes: recording.max_file_mb * MB,
      maxTotalBytes: recording.max_total_mb * MB,
      runtimeName: runtime.name,
      sdkVersion: version,
    };
    this.file = file;
    this.#log = log;
    this.#feed = feed;
    this.#worker = new Worker(entryFile("recording-writer"), { workerData, execArgv: [] });
    this.#worker.on("message", (message: FromWriter) => this.#handle(message));
    this.#worker.on("error", (cause) => {
      const problem = `the recording ${file} has failed: ${messageOf(cause)}`;
      this.#opened.reject(new BowlerError("FILE_UNWRITABLE", problem, { cause }));
      log.error(problem);
    });
    this.#exited = new Promise((resolve) => this.#worker.once("exit", resolve)).then(() =>
      this.#detach(),
    );
  }

  get dropped(): number {
    return this.#dropped.here + this.#dropped.there;
  }

  async begin(): Promise<void> {
    this.#stops.push(
      await this.#feed.attach(this.#take),
      every(systemClock, SEND_INTERVAL_MS, () => this.#send()),
    );
    if (this.#closing) this.#detach();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  readonly #take = (sample: Sample): void => {
    if (this.#dropped.unreported > 0 || this.#backlogBytes > MAX_BACKLOG_BYTES) {
      if (this.#dropped.here++ === 0)
        this.#log.error(`${this.file} cannot be written fast enough; dropping samples`);
      this.#dropped.unreported++;
      return;
    }
    if (sample.source === DEVICES) {
      this.#send();
      this.#backlog.push(0);
      return this.#tellInTurns(inventoryMessages(sample));
    }
    const bytes = SAMPLE_BYTES + sizeOf(sample.value);
    this.#backlogBytes += bytes;
    this.#backlog.push((this.#backlog.pop() ?? 0) + bytes);
    addToBatch(this.#batch, sample);
    if (countOf(this.#batch) >= MAX_BATCH_SAMPLES) this.#send();
  };

  #send(): void {
    if (this.#batch.length === 0) return;
    this.#tell({ type: "batch", batch: this.#batch });
    this.#batch = [];
    this.#backlog.push(0);
  }

  #handle(message: FromWriter): void {
    if (message.type === "opened") this.#opened.resolve();
    if (message.type === "log") this.#log[message.level](message.message);
    if (message.type === "refused") {
      this.#opened.reject(
        new BowlerError(message.code, message.message, { location: { file: this.file } }),
      );
    }
    if (message.type !== "took") return;
    this.#dropped.there = message.dropped;
    this.#backlogBytes -= this.#backlog.shift() ?? 0;
    const missed = this.#dropped.unreported;
    if (missed === 0 || this.#backlogBytes > MAX_BACKLOG_BYTES / 2 || this.#closing) return;
    this.#dropped.unreported = 0;
    this.#take({
      source: GAP,
      time: this.#feed.time,
      type: "int64",
      value: BigInt(missed),
    });
    void this.#feed.givePresentValues(this.#take);
  }

  async #close(): Promise<void> {
    this.#detach();
    this.#send();
    this.#tell({ type: "close" });
    if (await settlesWithin(systemClock, CLOSE_WAIT_MS, this.#exited)) return;
    this.#log.error(`${this.file} could not be finished; it holds what was written so far`);
    this.#worker.unref();
  }

  #detach(): void {
    for (const stop of this.#stops.splice(0)) stop();
  }

  #tell(message: ToWriter): void {
    if (this.#handover) this.#tellInTurns([message]);
    else this.#worker.postMessage(message);
  }

  #tellInTurns(messages: Iterable<ToWriter>): void {
    const handover = Promise.resolve(this.#handover).then(async () => {
      await forEachInTurns(messages, (message) => this.#worker.postMessage(message));
      if (this.#handover === handover) this.#handover = undefined;
    });
    this.#handover = handover;
  }
}
