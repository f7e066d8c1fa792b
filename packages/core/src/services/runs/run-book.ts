import { rm } from "node:fs/promises";
import type { Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { CloseReason, Run, RunData, RunEvent } from "../../model/runs.js";
import { askThread } from "../recording/read-in-thread.js";
import { remark, type Entry } from "./run-notes.js";
import type { Surplus } from "./run-retention.js";
import { RunStore } from "./run-store.js";

const NO_LOSS = { dropped: 0, deletedBytes: 0, interruptions: 0 };

type Losses = Partial<Omit<RunData, "isWhole">>;

/** The records of a machine's runs, in memory and on the disk. Its calls must not overlap. */
export class RunBook {
  readonly store: RunStore;
  readonly #runs: Map<string, Run>;
  readonly #clock: Clock;
  readonly #log: Log;

  static async load(dataDir: string, clock: Clock, log: Log): Promise<RunBook> {
    const store = new RunStore(dataDir);
    return new RunBook(store, await store.load(log.warn), clock, log);
  }

  private constructor(store: RunStore, runs: readonly Run[], clock: Clock, log: Log) {
    this.store = store;
    this.#runs = new Map(runs.map((run) => [run.id, run]));
    this.#clock = clock;
    this.#log = log;
  }

  /** Oldest first. */
  all(): Run[] {
    return [...this.#runs.values()];
  }

  get(id: string): Run {
    const run = this.#runs.get(id);
    if (run) return run;
    throw new BowlerError("RUN_NOT_FOUND", `there is no run ${JSON.stringify(id)}`);
  }

  async add(described: Run): Promise<void> {
    const run = withLosses(described, {});
    await this.store.save(run);
    this.#runs.set(run.id, run);
  }

  /** In memory only, until the next `save`. */
  addLosses(id: string, losses: Losses): void {
    this.#runs.set(id, withLosses(this.get(id), losses));
  }

  async save(id: string): Promise<void> {
    await this.store
      .save(this.get(id))
      .catch((error: unknown) => this.#log.error(messageOf(error)));
  }

  async markClosed(
    id: string,
    closeReason: CloseReason,
    endedAt = this.#clock.wall(),
  ): Promise<Run> {
    this.#runs.set(id, { ...this.get(id), closeReason, endedAt });
    await this.save(id);
    return this.get(id);
  }

  /** Counts the interruption of a run that its runtime left open. Answers where its data ends. */
  async noteInterruption(
    id: string,
  ): Promise<{ lastSample: number | undefined; lastData: number }> {
    const { recording, startedAt } = this.get(id);
    this.addLosses(id, { interruptions: 1 });
    const lastSample = await askThread("end", recording).catch(() => undefined);
    const lastNote = (await this.store.lastEvent(id))?.recordedAt;
    return { lastSample, lastData: Math.max(startedAt, lastSample ?? 0, lastNote ?? 0) };
  }

  /** The run says what is about to go before it does. If it cannot be made to, all stays. */
  async delete(
    { runId, files }: Surplus,
    writeNote: (entry: Entry) => Promise<void>,
  ): Promise<void> {
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    await this.store.save(withLosses(this.get(runId), { deletedBytes: bytes }));
    this.addLosses(runId, { deletedBytes: bytes });
    await writeNote(remark("data_deleted", { parts: files.length, bytes }));
    for (const { path } of files) {
      await rm(path, { force: true });
      this.#log.warn(`deleted ${path} of the run ${runId}, to stay within recording.max_total_mb`);
    }
  }

  eventOf(
    runId: string,
    sequence: number,
    { category, type, payload = {}, occurredAt }: Entry,
  ): RunEvent {
    const recordedAt = this.#clock.wall();
    return {
      runId,
      sequence,
      category,
      type,
      occurredAt: occurredAt ?? recordedAt,
      recordedAt,
      payload,
    };
  }

  async lastSequenceOf(id: string): Promise<number> {
    return (await this.store.lastEvent(id))?.sequence ?? 0;
  }
}

function withLosses(run: Run, more: Losses): Run {
  const before = run.data ?? NO_LOSS;
  const losses = {
    dropped: before.dropped + (more.dropped ?? 0),
    deletedBytes: before.deletedBytes + (more.deletedBytes ?? 0),
    interruptions: before.interruptions + (more.interruptions ?? 0),
  };
  return {
    ...run,
    data: { isWhole: Object.values(losses).every((loss) => loss === 0), ...losses },
  };
}
