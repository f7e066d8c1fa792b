import { createReadStream } from "node:fs";
import zstd from "@foxglove/wasm-zstd";
import { McapStreamReader, type TypedMcapRecord } from "@mcap/core";
import { messageOf } from "../../../base/errors.js";
import type { Sample } from "../types.js";
import { REPEAT } from "./part-writer.js";
import { decodeSample } from "./sample-codec.js";
import { SCHEMAS, type StoredType } from "./schemas.js";
import { toMilliseconds } from "./time.js";

const READ_BYTES = 65_536;
/** Far beyond any chunk that we write, so only damage claims more. */
const MAX_CHUNK_BYTES = 512n * 1024n * 1024n;

const TYPE_BY_SCHEMA = new Map(
  Object.entries(SCHEMAS).map(([type, [name]]) => [name, type as StoredType]),
);

export interface PartReading {
  readonly wants: (source: string, time: number) => boolean;
  readonly withRepeats: boolean;
  readonly onBytes: (count: number) => void;
}

/**
 * Reads a file from its start, needing no index, in memory that does not grow with it. It returns
 * why the file ends early, if it does: all before that point has then been given.
 */
export async function* readPart(
  file: string,
  { wants, withRepeats, onBytes }: PartReading,
): AsyncGenerator<Sample[], string | undefined> {
  await zstd.isLoaded;
  const reader = new McapStreamReader({ decompressHandlers: { zstd: decompress } });
  const types = new Map<number, StoredType | undefined>();
  const channels = new Map<number, { source: string; type: StoredType | undefined }>();
  let messages = 0n;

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

  function take(record: TypedMcapRecord): Sample | undefined {
    crossCheck(record);
    if (record.type === "Schema") types.set(record.id, TYPE_BY_SCHEMA.get(record.name));
    if (record.type === "Channel")
      channels.set(record.id, { source: record.topic, type: types.get(record.schemaId) });
    if (record.type !== "Message" || (record.sequence === REPEAT && !withRepeats)) return undefined;
    const { source = "", type } = channels.get(record.channelId) ?? {};
    const time = toMilliseconds(record.logTime);
    if (!type || !wants(source, time)) return undefined;
    const { buffer, byteOffset, length } = record.data;
    const content = decodeSample(type, Buffer.from(buffer, byteOffset, length).toString());
    return {
      source,
      time,
      ...content,
      measuredAt: content.quality && toMilliseconds(record.publishTime),
    };
  }

  for await (const bytes of createReadStream(file, {
    highWaterMark: READ_BYTES,
  }) as AsyncIterable<Buffer>) {
    const samples: Sample[] = [];
    let damage: string | undefined;
    try {
      reader.append(bytes);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
        const sample = take(record);
        if (sample) samples.push(sample);
      }
    } catch (error) {
      damage = `it is damaged: ${messageOf(error)}`;
    }
    onBytes(bytes.length);
    if (samples.length > 0) yield samples;
    if (damage !== undefined) return damage;
  }
  return reader.done() ? undefined : "it was cut off";
}

function decompress(compressed: Uint8Array, size: bigint): Uint8Array {
  if (size > MAX_CHUNK_BYTES) throw new Error(`a chunk claims ${size} bytes`);
  return zstd.decompress(compressed, Number(size));
}
