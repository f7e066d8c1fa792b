// What can be made of a stored recording. It runs in a thread of its own: see `readInThread`.
import { sizeOf } from "../../base/queues/size-of.js";
import { FORMATS } from "./export-formats.js";
import { oneMcap, wideCsv } from "./export-jobs.js";
import { hasEnding, lastTimeIn } from "./mcap/last-time.js";
import type { JobOptions, ReadOptions, RecordingInfo } from "./reading-types.js";
import type { RecordingReader } from "./recording-reader.js";
import { numbered } from "./series.js";
import { DEVICES, GAP } from "./source-names.js";
import { isUnderOwnName } from "./stored-parts.js";
import type { RecordedProvider, Sample, SourceType } from "./types.js";
import type { WindowOptions } from "./window.js";

/** A piece is unpacked by the thread that asked for it, in one go, so each is kept small. */
const MAX_PIECE_SAMPLES = 256;
const MAX_PIECE_BYTES = 256 * 1024;

/** What each job gives, piece by piece. */
export interface Pieces {
  readonly samples: Sample[];
  readonly csv: string;
  readonly jsonl: string;
  readonly wide: string;
  readonly mcap: Uint8Array;
  readonly condition: Condition;
  readonly summary: RecordingInfo;
  readonly extent: Extent;
  /** The time of its last sample. */
  readonly end: number | undefined;
}

/** What can be told of a recording without reading its samples. */
export interface Extent {
  /** Oldest first. Copies under other names are left out. */
  readonly files: readonly { readonly path: string; readonly bytes: number }[];
}

/** What is wrong with a recording, as far as can be told without reading its samples. */
export interface Condition {
  /** The id that all its parts have. */
  readonly recording: string;
  readonly problems: string[];
}

type Job<Piece> = (
  reader: RecordingReader,
  options: JobOptions,
) => AsyncIterable<Piece> | Iterable<Piece>;

export const JOBS: { readonly [Name in keyof Pieces]: Job<Pieces[Name]> } = {
  samples: smallBatches,
  csv: textIn("csv"),
  jsonl: textIn("jsonl"),
  wide: wideCsv,
  mcap: oneMcap,
  condition,
  summary,
  extent,
  end,
};

async function* smallBatches(
  reader: RecordingReader,
  options: ReadOptions & WindowOptions,
): AsyncGenerator<Sample[]> {
  for await (const batch of reader.batches(options)) {
    let [piece, bytes]: [Sample[], number] = [[], 0];
    for (const sample of batch) {
      bytes += sizeOf(sample.value);
      if (piece.push(sample) < MAX_PIECE_SAMPLES && bytes < MAX_PIECE_BYTES) continue;
      yield piece;
      [piece, bytes] = [[], 0];
    }
    if (piece.length > 0) yield piece;
  }
}

function textIn(format: keyof typeof FORMATS): Job<string> {
  const { head, line } = FORMATS[format];
  return async function* (reader, options) {
    yield head;
    for await (const batch of smallBatches(reader, { ...options, byWallClock: true }))
      yield batch.map(line).join("");
  };
}

async function* summary(
  reader: RecordingReader,
  options: ReadOptions,
): AsyncGenerator<RecordingInfo> {
  const sources = new Map<string, { name: string; type: SourceType; count: number }>();
  let providers: readonly RecordedProvider[] = [];
  let start: number | undefined;
  let end: number | undefined;
  let dropped = 0;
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
  const { bytes, faults, stored } = reader;
  const { runtimeName, sdkVersion, part } = stored.head;
  const files = stored.parts.map(({ path }) => path);
  const contents = { start, end, faults, dropped, providers, sources: [...sources.values()] };
  yield { files, missingParts: part - files.length, bytes, runtimeName, sdkVersion, ...contents };
}

function extent({ stored: { file, parts } }: RecordingReader): Extent[] {
  // Where a head has no name, as in the first release, a folder's only recording is numbered by part.
  const own = parts.filter(
    (part) =>
      part.path === file ||
      (part.head.olderName ? isUnderOwnName(part) : part.path === numbered(file, part.head.part)),
  );
  return [{ files: own.map(({ path, bytes }) => ({ path, bytes })) }];
}

async function* condition(
  { stored: { head, parts, fault } }: RecordingReader,
  { isUnderWay }: JobOptions,
): AsyncGenerator<Condition> {
  const missing = head.part - parts.length;
  let cutOff = 0;
  for (const { path } of isUnderWay ? parts.slice(0, -1) : parts)
    if (!(await hasEnding(path))) cutOff++;
  const problems = [
    ...(missing > 0 ? [`${missing} of its ${head.part} part(s) are gone`] : []),
    ...(cutOff > 0 ? [`${cutOff} of its part(s) are cut off`] : []),
    ...(fault !== undefined && !isUnderWay ? ["its newest part is gone"] : []),
  ];
  yield { recording: head.recording, problems };
}

async function* end({ stored }: RecordingReader): AsyncGenerator<number | undefined> {
  let time: number | undefined;
  for (const { path } of stored.parts.toReversed()) time ??= await lastTimeIn(path);
  yield time;
}
