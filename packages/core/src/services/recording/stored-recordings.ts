// Reading recordings. MCAP and zstd load only in the thread that does it.
import { checkOptionKeys } from "../../base/option-keys.js";
import { exportJobOf } from "./export-order.js";
import { askThread, readInThread } from "./read-in-thread.js";
import type { ExportOptions, ReadOptions, RecordingInfo } from "./reading-types.js";
import type { Sample } from "./types.js";

/**
 * The samples of a recording in order, from `file` and the earlier parts that lie beside it. One
 * that was cut off is read as far as it goes.
 *
 * @example
 * ```ts
 * import { readRecording } from "bowler-sdk/recording";
 *
 * const sources = ["sim0/tempctl0/tc1_temp"];
 * for await (const { time, value } of readRecording("run.mcap", { sources })) {
 *   console.log(new Date(time), value);
 * }
 * ```
 */
export function readRecording(file: string, options?: ReadOptions): AsyncIterable<Sample> {
  return samplesOf(file, options);
}

export async function* samplesOf(file: string, options?: ReadOptions): AsyncGenerator<Sample> {
  for await (const samples of readInThread("samples", file, options)) yield* samples;
}

/** A recording as one whole MCAP file with an index, piece by piece. */
export function exportRecording(
  file: string,
  options: ReadOptions & { readonly format: "mcap" },
): AsyncIterable<Uint8Array>;
/**
 * A recording as text, piece by piece, to pipe wherever it should go.
 *
 * @example
 * ```ts
 * import { createWriteStream } from "node:fs";
 * import { pipeline } from "node:stream/promises";
 * import { exportRecording } from "bowler-sdk/recording";
 *
 * await pipeline(exportRecording("run.mcap", { format: "csv" }), createWriteStream("run.csv"));
 * ```
 */
export function exportRecording(
  file: string,
  options: ExportOptions & { readonly format: "csv" | "jsonl" },
): AsyncIterable<string>;
export async function* exportRecording(
  file: string,
  options: ExportOptions,
): AsyncIterable<string | Uint8Array> {
  checkOptionKeys("exportRecording", options, { wide: true, everyMs: true });
  yield* readInThread(exportJobOf(options), file, options);
}

/** The id that all the parts of a recording have, or undefined if `file` is none. */
export async function recordingIdOf(file: string): Promise<string | undefined> {
  return (await askThread("condition", file).catch(() => undefined))?.recording;
}

/**
 * Reads a whole recording, and sums it up.
 *
 * @example
 * ```ts
 * import { describeRecording } from "bowler-sdk/recording";
 *
 * const { sources, dropped } = await describeRecording("run.mcap");
 * console.log(`${sources.length} sources; ${dropped} samples were lost`);
 * ```
 */
export async function describeRecording(
  file: string,
  { signal, onProgress }: Pick<ReadOptions, "signal" | "onProgress"> = {},
): Promise<RecordingInfo> {
  return askThread("summary", file, { signal, onProgress });
}
