import type { Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { version } from "../../base/package-files.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { CloseReason, Run, RunDetails, RunEvent, Runs } from "../../model/runs.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { MachineDataLog } from "../recording/machine-data-log.js";
import type { Recorder } from "../recording/recorder.js";
import type { Service } from "../service.js";
import type { TreeInfo } from "../trees/types.js";
import type { RunBook } from "./run-book.js";
import { checkCloseReason, checkedDetails, checkedNote, type Note } from "./run-input.js";
import { entryFor, own, remark, type Entry } from "./run-notes.js";
import { RunRetention, type Surplus } from "./run-retention.js";
import { ulid } from "./ulid.js";

const MB = 1024 * 1024;

interface OpenRun {
  readonly id: string;
  readonly book: RunBook;
  readonly recorder: Recorder;
  readonly stopListening: () => void;
  sequence: number;
}

interface RunJournalOptions {
  readonly config: RuntimeConfig;
  readonly dataDir: string;
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly data: Pick<MachineDataLog, "open">;
  /** The behaviour tree that is loaded, if any. */
  readonly tree: () => TreeInfo | undefined;
}

/** The runs of one machine. Its folder is first touched when a run is asked for. */
export class RunJournal implements Runs {
  /** Set before the first call, it keeps a run that a crash left open from being closed as abandoned. */
  expectsResume = false;
  /** Whether the open run is to outlast the shutdown, as it would a crash. */
  leavesRunOpen = false;
  readonly #options: RunJournalOptions;
  readonly #retention: RunRetention;
  #book: RunBook | undefined;
  #open: OpenRun | undefined;
  #awaitingResume: string | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #pruning: Promise<void> | undefined;

  /** Ends the open run with the runtime. */
  readonly service: Service = {
    close: async () => {
      await this.#turn;
      if (this.#open && !this.leavesRunOpen) await this.close(this.#open.id);
      await this.#pruning;
    },
  };

  constructor(options: RunJournalOptions) {
    this.#options = options;
    this.#retention = new RunRetention(options.config.recording.max_total_mb * MB);
  }

  get current(): Run | undefined {
    return this.#open?.book.get(this.#open.id);
  }

  async open(given: RunDetails = {}): Promise<Run> {
    checkOptionKeys("runs.open", given, { label: true, params: true, scope: true });
    const details = checkedDetails(given);
    return this.#inTurn(async (book) => {
      const other = this.#open?.id ?? this.#awaitingResume;
      if (other !== undefined) throw new BowlerError("RUN_OPEN", `the run ${other} is still open`);
      const run = this.#describe(details, book);
      await book.add(run);
      await this.#record(book, run.id).catch(async (error: unknown) => {
        book.addLosses(run.id, { interruptions: 1 });
        await book.markClosed(run.id, "failed");
        throw error;
      });
      this.#note(own("run_opened", { label: run.label }));
      return book.get(run.id);
    });
  }

  /** Carries on the run that a crash left open, if there is one. If that fails, it is abandoned. */
  resume(): Promise<void> {
    return this.#inTurn(async (book) => {
      const id = this.#awaitingResume;
      this.#awaitingResume = undefined;
      if (id === undefined) return;
      const { lastSample, lastData } = await book.noteInterruption(id);
      await this.#record(book, id, lastSample ?? lastData).catch(async (error: unknown) => {
        await book.markClosed(id, "abandoned", lastData);
        throw error;
      });
      await book.save(id);
      this.#note(remark("resumed", { last_data_at_epoch_ms: Math.floor(lastData) }));
    });
  }

  async close(id: string, reason: CloseReason = "operator_stop"): Promise<Run> {
    checkCloseReason(reason);
    return this.#inTurn(async (book) => {
      const open = this.#open;
      if (open?.id !== id) return book.get(id);
      this.#note(own("run_closed", { close_reason: reason }));
      open.stopListening();
      this.#open = undefined;
      await open.recorder.close();
      if (!open.recorder.isFinished) book.addLosses(id, { interruptions: 1 });
      return book.markClosed(id, reason);
    });
  }

  get(id: string): Promise<Run> {
    return this.#inTurn((book) => book.get(id));
  }

  list(): Promise<Run[]> {
    return this.#inTurn((book) => book.all().reverse());
  }

  async events(id: string): Promise<RunEvent[]> {
    // A turn of its own first, so that what the turns before it have noted is written.
    await this.get(id);
    return this.#inTurn((book) => book.store.events(id));
  }

  async annotate(id: string, given: Note): Promise<RunEvent> {
    checkOptionKeys("runs.annotate", given, { type: true, payload: true, occurredAt: true });
    const note = checkedNote(given);
    return this.#inTurn(async (book) => {
      const open = this.#open;
      if (open?.id !== book.get(id).id)
        throw new BowlerError("RUN_CLOSED", `the run ${id} is closed`);
      const event = this.#announce(open, { ...note, category: "annotation" });
      await book.store.append(event);
      return event;
    });
  }

  #describe(details: Required<RunDetails>, { store }: RunBook): Run {
    const { config, clock } = this.#options;
    const startedAt = clock.wall();
    const id = `${config.runtime.name || "default"}-${ulid(startedAt)}`;
    const loaded = this.#options.tree();
    const tree = loaded && {
      name: loaded.name,
      digest: loaded.digest,
      hasIncludes: loaded.hasIncludes,
    };
    const facts = { sdkVersion: version, pollIntervalMs: config.polling.interval_ms, tree };
    return {
      id,
      ...details,
      recording: store.recordingOf(id),
      startedAt,
      endedAt: undefined,
      closeReason: undefined,
      ...facts,
    };
  }

  async #record(book: RunBook, id: string, continuesAfter?: number): Promise<void> {
    const { data, events } = this.#options;
    const { recording } = book.get(id);
    let counted = { dropped: 0, written: 0 };
    const onProgress = ({ dropped, written }: Recorder): void => {
      if (dropped > counted.dropped) book.addLosses(id, { dropped: dropped - counted.dropped });
      if (this.#retention.noteGrowth(written - counted.written)) this.#prune(book);
      counted = { dropped, written };
    };
    const sequence = await book.lastSequenceOf(id);
    const recorder = await data.open(recording, {
      keepsAllParts: true,
      continuesAfter,
      onProgress,
    });
    await recorder.begin();
    const stopListening = events.listen((event) => {
      const entry = entryFor(event, recording);
      if (entry) this.#note(entry);
      if (entry && event.type === "recording_change") void this.#inTurn(() => book.save(id));
    });
    this.#open = { id, book, recorder, stopListening, sequence };
  }

  #prune(book: RunBook): void {
    this.#pruning ??= (async () => {
      for (const surplus of await this.#retention.findSurplus(book.all()))
        await this.#inTurn(() =>
          book.delete(surplus, (entry) => this.#noteIn(book, surplus, entry)),
        );
    })()
      .catch((error: unknown) => this.#options.log.warn(`old runs stay: ${messageOf(error)}`))
      .finally(() => (this.#pruning = undefined));
  }

  async #noteIn(book: RunBook, { runId }: Surplus, entry: Entry): Promise<void> {
    const event =
      this.#open?.id === runId
        ? this.#announce(this.#open, entry)
        : book.eventOf(runId, (await book.lastSequenceOf(runId)) + 1, entry);
    await book.store.append(event);
  }

  /** For what the machine notes by itself, where a full disk is the recording's to report. */
  #note(entry: Entry): void {
    const open = this.#open;
    if (!open) return;
    const event = this.#announce(open, entry);
    this.#turn = this.#turn.then(() => open.book.store.append(event)).catch(() => undefined);
  }

  #announce(open: OpenRun, entry: Entry): RunEvent {
    const event = open.book.eventOf(open.id, ++open.sequence, entry);
    this.#options.events.emit("run_event", { entry: event });
    return event;
  }

  #inTurn<T>(work: (book: RunBook) => T | Promise<T>): Promise<T> {
    const result = this.#turn.then(async () => work((this.#book ??= await this.#load())));
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async #load(): Promise<RunBook> {
    const { dataDir, clock, log } = this.#options;
    const book = await (await import("./run-book.js")).RunBook.load(dataDir, clock, log);
    const newest = book.all().at(-1);
    if (this.expectsResume && newest && !newest.closeReason) this.#awaitingResume = newest.id;
    for (const { id, closeReason } of book.all()) {
      if (!closeReason && id !== this.#awaitingResume)
        await book.markClosed(id, "abandoned", (await book.noteInterruption(id)).lastData);
    }
    return book;
  }
}
