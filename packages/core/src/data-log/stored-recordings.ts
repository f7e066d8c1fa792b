// Reading recordings. MCAP and zstd load only when one of these is called.
import { BowlerError } from "../errors.js";
import type { RecordingReader } from "./recording-reader.js";
import type { ReadOptions, RecordingInfo } from "./reading-types.js";
import { DEVICES, GAP } from "./source-names.js";
import type { RecordedProvider, Sample, SourceType } from "./types.js";

export async function openReader(file: string): Promise<RecordingReader> {
  return (await import("./recording-reader.js")).RecordingReader.open(file);
}

/**
 * The samples of a recording in order, from `file` and the earlier parts that lie beside it. One
 * that was cut off is read as far as it goes.
 */
export async function* readRecording(file: string, options?: ReadOptions): AsyncIterable<Sample> {
  yield* (await openReader(file)).samples(options);
}

/** A recording as text, piece by piece, to pipe wherever it should go. */
export async function* exportRecording(
  file: string,
  options: ReadOptions & { readonly format: "csv" | "jsonl" },
): AsyncIterable<string> {
  const { FORMATS } = await import("./export-formats.js");
  if (!Object.hasOwn(FORMATS, options.format)) {
    throw new BowlerError(
      "INVALID_ARGUMENT",
      `format must be csv or jsonl, but is ${JSON.stringify(options.format)}`,
    );
  }
  const { head, line } = FORMATS[options.format];
  const reader = await openReader(file);
  yield head;
  for await (const batch of reader.batches(options)) yield batch.map(line).join("");
}

/** Reads a whole recording, and sums it up. */
export async function describeRecording(
  file: string,
  options?: Pick<ReadOptions, "signal" | "onProgress">,
): Promise<RecordingInfo> {
  const reader = await openReader(file);
  const sources = new Map<string, { name: string; type: SourceType; count: number }>();
  let providers: readonly RecordedProvider[] = [];
  let [start, end, dropped]: [number | undefined, number | undefined, number] = [
    undefined,
    undefined,
    0,
  ];
  for await (const batch of reader.batches(options)) {
    for (const { source: name, type, time, value } of batch) {
      start ??= time;
      end = time;
      if (name === DEVICES) ({ providers } = value as { providers: RecordedProvider[] });
      if (name === GAP) dropped += Number(value);
      const source = sources.get(name) ?? { name, type, count: 0 };
      if (source.count++ === 0) sources.set(name, source);
      if (type !== "unknown") source.type = type;
    }
  }
  const { files, bytes, faults, head } = reader;
  const { runtimeName, sdkVersion } = head;
  return {
    files,
    bytes,
    runtimeName,
    sdkVersion,
    start,
    end,
    faults,
    dropped,
    providers,
    sources: [...sources.values()],
  };
}
