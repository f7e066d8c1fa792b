import type { Worker } from "node:worker_threads";
import { settlesWithin, systemClock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";

const CLOSE_WAIT_MS = 10_000;

interface ClosingWriter {
  readonly file: string;
  readonly worker: Worker;
  readonly exited: Promise<unknown>;
  /** Gives something else whenever the thread has got further. */
  readonly progress: () => unknown;
}

/** A disk that hangs must not keep the process from exiting. One that is only slow is waited for. */
export async function waitForWriter(
  { file, worker, exited, progress }: ClosingWriter,
  log: Log,
): Promise<void> {
  let before: unknown;
  do {
    before = progress();
    if (await settlesWithin(systemClock, CLOSE_WAIT_MS, exited)) return;
  } while (progress() !== before);
  log.error(`${file} could not be finished; it holds what was written so far`);
  worker.unref();
}
