import { codeOf } from "../../base/errors.js";
import type { Run } from "../../model/runs.js";
import { askThread } from "../recording/read-in-thread.js";
import type { Extent } from "../recording/reading-jobs.js";

type Files = Extent["files"];

/** The parts of one run that have to go. */
export interface Surplus {
  readonly runId: string;
  readonly files: Files;
}

/** Finds the oldest data of all runs together that is over their cap. */
export class RunRetention {
  readonly #maxBytes: number;
  /** The files of closed runs, which change only by what is found here. */
  readonly #known = new Map<string, Files>();
  #room = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Answers whether the runs may now be over the cap. */
  noteGrowth(bytes: number): boolean {
    return (this.#room -= bytes) < 0;
  }

  /** `runs` are oldest first. The newest part of the last one always stays. */
  async findSurplus(runs: readonly Run[]): Promise<Surplus[]> {
    const roomBefore = this.#room;
    const stored: Surplus[] = [];
    for (const run of runs) stored.push({ runId: run.id, files: await this.#filesOf(run) });
    let total = stored.flatMap(({ files }) => files).reduce((sum, { bytes }) => sum + bytes, 0);
    const newest = stored.at(-1)?.files.at(-1);
    const surplus = stored.map(({ runId, files }) => ({
      runId,
      files: files.filter((file) => {
        const mustGo = total > this.#maxBytes && file !== newest;
        if (mustGo) total -= file.bytes;
        return mustGo;
      }),
    }));
    // What was written during the search may not have been seen by it.
    this.#room += this.#maxBytes - total - roomBefore;
    for (const { runId, files } of surplus) if (files.length > 0) this.#known.delete(runId);
    return surplus.filter(({ files }) => files.length > 0);
  }

  async #filesOf({ id, recording, closeReason }: Run): Promise<Files> {
    const known = this.#known.get(id);
    if (known) return known;
    const { files } = await askThread("extent", recording).catch((error: unknown) => {
      // What cannot be read cannot be proved to be ours.
      if (codeOf(error) === undefined) throw error;
      return { files: [] };
    });
    if (closeReason) this.#known.set(id, files);
    return files;
  }
}
