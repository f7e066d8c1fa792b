import { createReadStream } from "node:fs";
import zstd from "@foxglove/wasm-zstd";
import { McapStreamReader, type TypedMcapRecord } from "@mcap/core";
import { messageOf } from "../../../base/errors.js";
import type { Sample } from "../types.js";
import { decodeSample } from "./sample-codec.js";
import { REPEAT, RESTATED } from "./sample-encoder.js";
import { SCHEMAS, type StoredType } from "./schemas.js";
import { toMilliseconds } from "./time.js";

export const CUT_OFF = "it was cut off";
const READ_BYTES = 65_536;
/** Few bytes may unpack to very many, so a batch is measured after that. */
const MAX_BATCH_BYTES = 1024 * 1024;
/** Far beyond any chunk that we write, so only damage claims more. */
const MAX_CHUNK_BYTES = 512n * 1024n * 1024n;

const TYPE_BY_SCHEMA = new Map(
  Object.entries(SCHEMAS).map(([type, [name]]) => [name, type as StoredType]),
);

/** A sample that is decoded only if it is wanted. */
export interface StoredMessage extends Pick<Sample, "source" | "time"> {
  /** That of its channel. */
  readonly type: StoredType;
  decode(): Sample;
}

export interface PartReading {
  readonly withRepeats: boolean;
  readonly withRestated?: boolean;
  readonly onBytes: (count: number) => void;
  readonly onUnit?: (source: string, unit: string) => void;
}

/**
 * Reads a file from its start, needing no index, in memory that does not grow with it. If the
 * file ends early, it gives all before that point, and then throws why.
 */
export async function* readPart(
  file: string,
  { withRepeats, withRestated, onBytes, onUnit }: PartReading,
): AsyncGenerator<StoredMessage[]> {
  await zstd.isLoaded;
  const reader = new McapStreamReader({ decompressHandlers: { zstd: decompress } });
  const types = new Map<number, StoredType | undefined>();
  const channels = new Map<number, { source: string; type: StoredType | undefined }>();
  let messages = 0n;
  let batchBytes = 0;

  /** Checksums cover only what is inside a chunk. Damage elsewhere would drop samples in silence. */
  function crossCheck(record: TypedMcapRecord): void {
    if (record.type === "Message") messages++;
    else if (record.type === "Statistics" && record.messageCount !== messages)
      throw new Error(`it has ${messages} of its ${record.messageCount} messages`);
    else if (record.type === "Channel" && !types.has(record.schemaId))
      throw new Error(`the schema of ${record.topic} is missing`);
    else if (
      record.type === "Schema" &&
      types.has(record.id) &&
      types.get(record.id) !== TYPE_BY_SCHEMA.get(record.name)
    )
      throw new Error(`the two copies of schema ${record.id} differ`);
  }

  function take(record: TypedMcapRecord): StoredMessage | undefined {
    crossCheck(record);
    if (record.type === "Schema") types.set(record.id, TYPE_BY_SCHEMA.get(record.name));
    if (record.type === "Channel") {
      channels.set(record.id, { source: record.topic, type: types.get(record.schemaId) });
      const unit = record.metadata.get("unit");
      if (unit) onUnit?.(record.topic, unit);
    }
    if (record.type !== "Message" || (record.sequence === REPEAT && !withRepeats)) return undefined;
    if (record.sequence === RESTATED && !withRestated) return undefined;
    const { source = "", type } = channels.get(record.channelId) ?? {};
    const time = toMilliseconds(record.logTime);
    if (!type) return undefined;
    batchBytes += record.data.length;
    const decode = (): Sample => {
      const { buffer, byteOffset, length } = record.data;
      const content = decodeSample(type, Buffer.from(buffer, byteOffset, length).toString());
      return {
        source,
        time,
        ...content,
        measuredAt: content.quality && toMilliseconds(record.publishTime),
      };
    };
    return { source, time, type, decode };
  }

  /** Answers whether more may follow from the bytes so far. */
  function fill(batch: StoredMessage[]): boolean {
    for (batchBytes = 0; batchBytes < MAX_BATCH_BYTES;) {
      const record = reader.nextRecord();
      if (!record) return false;
      const message = take(record);
      if (message) batch.push(message);
    }
    return true;
  }

  const stream = createReadStream(file, { highWaterMark: READ_BYTES }) as AsyncIterable<Buffer>;
  for await (const bytes of stream) {
    if (reader.done()) throw new Error("it is damaged: bytes follow its end");
    reader.append(bytes);
    onBytes(bytes.length);
    for (let hasMore = true; hasMore;) {
      const batch: StoredMessage[] = [];
      try {
        hasMore = fill(batch);
      } catch (cause) {
        yield batch;
        throw new Error(`it is damaged: ${messageOf(cause)}`, { cause });
      }
      yield batch;
    }
  }
  if (!reader.done()) throw new Error(CUT_OFF);
}

export function decompress(compressed: Uint8Array, size: bigint): Uint8Array {
  if (size > MAX_CHUNK_BYTES) throw new Error(`a chunk claims ${size} bytes`);
  return zstd.decompress(compressed, Number(size));
}
