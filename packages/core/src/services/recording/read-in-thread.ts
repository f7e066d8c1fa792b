import { on } from "node:events";
import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { BowlerError, type SourceLocation } from "../../base/errors.js";
import type { OptionKeys } from "../../base/option-keys.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { entryFile } from "../../base/package-files.js";
import { isSliceSpent, nextTurn } from "../../base/turns.js";
import type { Pieces } from "./reading-jobs.js";
import type { JobOptions, ReadOptions } from "./reading-types.js";

/** A thread takes a tenth of a second to start, so one is kept this long for the next reading. */
const KEPT_MS = 2000;

const READ_KEYS: OptionKeys<ReadOptions> = {
  sources: true,
  from: true,
  to: true,
  signal: true,
  onProgress: true,
  onWarning: true,
};

let spare: { readonly worker: Worker; readonly timer: NodeJS.Timeout } | undefined;

/** What the reading thread is asked to do. */
export interface ReadingOrder extends Omit<JobOptions, "signal" | "onProgress" | "onWarning"> {
  readonly job: keyof Pieces;
  readonly file: string;
}

/** What it says. Each piece is acknowledged once it is taken, so a slow reader holds the thread back. */
export type FromReader =
  | { readonly type: "piece"; readonly piece: unknown }
  | { readonly type: "progress"; readonly percent: number }
  | { readonly type: "warning"; readonly message: string }
  | { readonly type: "done" }
  | {
      readonly type: "refused";
      readonly code: string;
      readonly message: string;
      readonly location: SourceLocation | undefined;
    };

/** Decoding a recording takes as long as it is large, which must not delay the control of a machine. */
export async function* readInThread<Name extends keyof Pieces>(
  job: Name,
  file: string,
  options: JobOptions = {},
): AsyncGenerator<Pieces[Name]> {
  checkOptionKeys("reading a recording", options, READ_KEYS);
  const { sources, from, to, everyMs, isUnderWay, completeUntil, failsOnFault } = options;
  const { signal, onProgress, onWarning } = options;
  if ([from, to].some((bound) => bound instanceof Date && Number.isNaN(bound.getTime())))
    throw new BowlerError("INVALID_ARGUMENT", "from and to must not be an invalid date");
  const order = { sources, from, to, everyMs, isUnderWay, completeUntil, failsOnFault };
  const worker = takeThread();
  let isIdle = false;
  try {
    worker.postMessage({ job, file: resolve(file), ...order } satisfies ReadingOrder);
    for await (const [message] of on(worker, "message") as AsyncIterable<[FromReader]>) {
      isIdle = message.type === "done" || message.type === "refused";
      if (signal?.aborted)
        throw new BowlerError("CANCELLED", "the reading was abandoned", { cause: signal.reason });
      if (message.type === "done") return;
      if (message.type === "refused")
        throw new BowlerError(message.code, message.message, { location: message.location });
      if (message.type === "progress") onProgress?.(message.percent);
      if (message.type === "warning") onWarning?.(message.message);
      if (message.type !== "piece") continue;
      if (isSliceSpent()) await nextTurn();
      // A caller that drops the iterator half-way must not keep the process alive.
      worker.unref();
      yield message.piece as Pieces[Name];
      worker.ref();
      worker.postMessage("taken");
    }
  } finally {
    if (isIdle && !spare) keepThread(worker);
    else void worker.terminate();
  }
}

/** For a job that gives one piece. */
export async function askThread<Name extends "summary" | "extent" | "end" | "condition">(
  job: Name,
  file: string,
  options?: JobOptions,
): Promise<Pieces[Name]> {
  const pieces: Pieces[Name][] = [];
  for await (const piece of readInThread(job, file, options)) pieces.push(piece);
  return pieces[0] as Pieces[Name];
}

function takeThread(): Worker {
  const worker = spare?.worker ?? new Worker(entryFile("recording-reader"), { execArgv: [] });
  clearTimeout(spare?.timer);
  spare = undefined;
  worker.ref();
  return worker;
}

function keepThread(worker: Worker): void {
  worker.unref();
  spare = { worker, timer: setTimeout(() => void takeThread().terminate(), KEPT_MS).unref() };
}
