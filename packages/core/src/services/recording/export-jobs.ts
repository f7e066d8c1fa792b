// The exports that are more than a line for each sample.
import { randomUUID } from "node:crypto";
import zstd from "@foxglove/wasm-zstd";
import type { StoredMessage } from "./mcap/read-part.js";
import { SampleEncoder } from "./mcap/sample-encoder.js";
import type { JobOptions } from "./reading-types.js";
import type { RecordingReader } from "./recording-reader.js";
import { findColumns } from "./wide-columns.js";
import { WideTable } from "./wide-table.js";

const DEFAULT_EVERY_MS = 1000;
const PIECE_LENGTH = 64 * 1024;
const CHUNK_BYTES = 1024 * 1024;

export async function* wideCsv(
  reader: RecordingReader,
  options: JobOptions,
): AsyncGenerator<string> {
  const { everyMs = DEFAULT_EVERY_MS, completeUntil, onProgress } = options;
  const half = (from: number) => (percent: number) => onProgress?.(from + percent / 2);
  const columns = await findColumns(reader, { ...options, onProgress: half(0) });
  const table = new WideTable(columns, { ...options, everyMs });
  yield table.header;

  let text = "";
  function* piecesOf(rows: Iterable<string>): Generator<string> {
    for (const row of rows) {
      if ((text += row).length < PIECE_LENGTH) continue;
      yield text;
      text = "";
    }
  }
  function* rowsOf(messages: Iterable<StoredMessage>): Generator<string> {
    for (const message of messages) yield* table.take(message);
  }
  const reading = { ...options, onProgress: half(50), withRestated: true };
  for await (const messages of reader.messages(reading, () => table.isPast))
    yield* piecesOf(rowsOf(messages));
  yield* piecesOf(table.finish(reader.faults.length > 0 ? undefined : completeUntil));
  if (text !== "") yield text;
}

/** One whole file with an index, however many parts there are and however they end. */
export async function* oneMcap(
  reader: RecordingReader,
  options: JobOptions,
): AsyncGenerator<Uint8Array> {
  await zstd.isLoaded;
  const { runtimeName, sdkVersion } = reader.stored.head;
  // Under the id of its source, it could pass for a part of that.
  const encoder = new SampleEncoder({ recording: randomUUID(), part: 1, runtimeName, sdkVersion });
  const take = (): Uint8Array => {
    const piece = encoder.takeChunk();
    piece.commit();
    return piece.bytes;
  };
  yield take();
  let leftOut = 0;
  for await (const batch of reader.batches({ ...options, withContext: true, withRestated: true })) {
    for (const sample of batch) {
      if (encoder.add(sample, 0, reader.units.get(sample.source)) === undefined) leftOut++;
      if (encoder.waiting.bytes >= CHUNK_BYTES) yield take();
    }
  }
  if (leftOut > 0)
    options.onWarning?.(`one file holds about 65,000 sources, so ${leftOut} samples are left out`);
  yield take();
  yield encoder.ending();
}
