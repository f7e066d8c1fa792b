import type { Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { version } from "../../base/package-files.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { RuntimeEvent } from "../../model/events.js";
import type { CloseReason, Run, RunDetails, RunEvent, Runs } from "../../model/runs.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Recording, DataLog } from "../recording/types.js";
import type { Service } from "../service.js";
import type { TreeInfo } from "../trees/types.js";
import { checkCloseReason, checkedDetails, checkedNote, type Note } from "./run-input.js";
import type { RunStore } from "./run-store.js";
import { ulid } from "./ulid.js";

const MB = 1024 * 1024;

interface OpenRun {
  readonly run: Run;
  readonly recording: Recording;
  readonly stopListening: () => void;
  sequence: number;
}

interface RunJournalOptions {
  readonly config: RuntimeConfig;
  readonly dataDir: string;
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly data: Pick<DataLog, "record">;
  /** The behaviour tree that is loaded, if any. */
  readonly tree: () => TreeInfo | undefined;
}

/** The runs of one machine. Its folder is first touched when a run is asked for. */
export class RunJournal implements Runs {
  readonly #options: RunJournalOptions;
  #loaded: { readonly store: RunStore; readonly runs: Map<string, Run> } | undefined;
  #open: OpenRun | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  /** Ends the open run with the runtime. */
  readonly service: Service = {
    close: async () => {
      await this.#turn;
      if (this.#open) await this.close(this.#open.run.id);
    },
  };

  constructor(options: RunJournalOptions) {
    this.#options = options;
  }

  get current(): Run | undefined {
    return this.#open?.run;
  }

  async open(given: RunDetails = {}): Promise<Run> {
    checkOptionKeys("runs.open", given, { label: true, params: true, scope: true });
    const details = checkedDetails(given);
    return this.#inTurn(async (store, runs) => {
      if (this.#open)
        throw new BowlerError("RUN_OPEN", `the run ${this.#open.run.id} is still open`);
      const { max_total_mb, max_file_mb } = this.#options.config.recording;
      const run = this.#describe(details, store);
      await store.prune((max_total_mb - max_file_mb) * MB);
      await store.save(run);
      runs.set(run.id, run);
      const recording = await this.#options.data
        .record(run.recording)
        .catch(async (error: unknown) => {
          await this.#markClosed(run, "failed", store, runs);
          throw error;
        });
      const stopListening = this.#options.events.listen((event) => this.#follow(event, store));
      this.#open = { run, recording, stopListening, sequence: 0 };
      this.#note("run_opened", { type: "run_opened", payload: { label: run.label } }, store);
      return run;
    });
  }

  async close(id: string, reason: CloseReason = "operator_stop"): Promise<Run> {
    checkCloseReason(reason);
    return this.#inTurn(async (store, runs) => {
      const open = this.#open;
      if (open?.run.id !== id) return find(id, runs);
      this.#note("run_closed", { type: "run_closed", payload: { close_reason: reason } }, store);
      open.stopListening();
      this.#open = undefined;
      await open.recording.close();
      return this.#markClosed(open.run, reason, store, runs);
    });
  }

  get(id: string): Promise<Run> {
    return this.#inTurn((_, runs) => find(id, runs));
  }

  list(): Promise<Run[]> {
    return this.#inTurn((_, runs) => [...runs.values()].reverse());
  }

  async events(id: string): Promise<RunEvent[]> {
    // A turn of its own first, so that what the turns before it have noted is written.
    await this.get(id);
    return this.#inTurn((store) => store.events(id));
  }

  async annotate(id: string, given: Note): Promise<RunEvent> {
    checkOptionKeys("runs.annotate", given, { type: true, payload: true, occurredAt: true });
    const note = checkedNote(given);
    return this.#inTurn(async (store, runs) => {
      const open = this.#open;
      if (open?.run !== find(id, runs))
        throw new BowlerError("RUN_CLOSED", `the run ${id} is closed`);
      const event = this.#announce(open, "annotation", note);
      await store.append(event);
      return event;
    });
  }

  #describe(details: Required<RunDetails>, store: RunStore): Run {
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

  #follow(event: RuntimeEvent, store: RunStore): void {
    const { type } = event;
    if (type === "mode_change")
      this.#note(
        type,
        { type, payload: { previous_mode: event.previous, new_mode: event.mode } },
        store,
      );
    if (type === "automation_fault")
      this.#note(type, { type, payload: { locus: event.node, error: event.error } }, store);
    if (type === "parameter_change") {
      this.#note(
        type,
        {
          type,
          payload: {
            parameter_name: event.name,
            old_value: event.previous,
            new_value: event.value,
          },
        },
        store,
      );
    }
  }

  /** For what the machine notes by itself, where a full disk is the recording's to report. */
  #note(category: RunEvent["category"], note: Note, store: RunStore): void {
    if (!this.#open) return;
    const event = this.#announce(this.#open, category, note);
    this.#turn = this.#turn.then(() => store.append(event)).catch(() => undefined);
  }

  #announce(
    open: OpenRun,
    category: RunEvent["category"],
    { type, payload = {}, occurredAt }: Note,
  ): RunEvent {
    const recordedAt = this.#options.clock.wall();
    const entry = {
      runId: open.run.id,
      sequence: ++open.sequence,
      category,
      type,
      occurredAt: occurredAt ?? recordedAt,
      recordedAt,
      payload,
    };
    this.#options.events.emit("run_event", { entry });
    return entry;
  }

  async #markClosed(
    open: Run,
    closeReason: CloseReason,
    store: RunStore,
    runs: Map<string, Run>,
  ): Promise<Run> {
    const run = { ...open, closeReason, endedAt: this.#options.clock.wall() };
    runs.set(run.id, run);
    await store.save(run).catch((error: unknown) => this.#options.log.error(messageOf(error)));
    return run;
  }

  #inTurn<T>(work: (store: RunStore, runs: Map<string, Run>) => T | Promise<T>): Promise<T> {
    const result = this.#turn.then(async () => {
      const { store, runs } = (this.#loaded ??= await this.#load());
      return work(store, runs);
    });
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async #load(): Promise<{ store: RunStore; runs: Map<string, Run> }> {
    const { dataDir, log } = this.#options;
    const store = new (await import("./run-store.js")).RunStore(dataDir);
    const runs = new Map((await store.load(log.warn)).map((run) => [run.id, run]));
    for (const run of runs.values())
      if (!run.closeReason) await this.#markClosed(run, "abandoned", store, runs);
    return { store, runs };
  }
}

function find(id: string, runs: ReadonlyMap<string, Run>): Run {
  const run = runs.get(id);
  if (run) return run;
  throw new BowlerError("RUN_NOT_FOUND", `there is no run ${JSON.stringify(id)}`);
}
