import { crc32 } from "node:zlib";
import zstd from "@foxglove/wasm-zstd";
import {
  McapChunkBuilder,
  McapRecordBuilder,
  Opcode,
  type Channel,
  type Message,
  type Schema,
} from "@mcap/core";

/** Channel ids have 16 bits. */
const MAX_CHANNELS = 65_536;
export const LIBRARY = "bowler-sdk";
const COMPRESSION_LEVEL = 3;
const FOOTER_TAIL_BYTES = 4;

/** Bytes for the file, and what to call once they are in it. */
export interface Piece {
  readonly bytes: Uint8Array;
  commit(): void;
}

interface EncoderOptions {
  /** Of the SDK. */
  readonly version: string;
  /** The file's one metadata record. */
  readonly name: string;
  readonly metadata: Readonly<Record<string, string>>;
  /** Whether it gets MCAP's index, which takes more room than small messages do themselves. */
  readonly isIndexed: boolean;
}

/**
 * Encodes one MCAP file. The library's own writer cannot end a chunk on demand or survive a failed
 * write, so this builds on its records: what was never committed leaves no trace in the index.
 */
export class McapEncoder {
  readonly #schemas: Schema[] = [];
  readonly #channels: Channel[] = [];
  readonly #isIndexed: boolean;
  readonly #chunk: McapChunkBuilder;
  /** The head of the file and new definitions, which go ahead of the next chunk until one is stored. */
  readonly #preamble = new McapRecordBuilder();
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #metadataIndexes = new McapRecordBuilder();
  readonly #counts = new Map<number, bigint>();
  /** The messages of each channel that wait in the chunk. */
  #waitingCounts = new Map<number, number>();
  #span: { start: bigint; end: bigint } | undefined;
  #chunkCount = 0;
  #size = 0;

  constructor({ version, name, metadata, isIndexed }: EncoderOptions) {
    this.#isIndexed = isIndexed;
    this.#chunk = new McapChunkBuilder({ useMessageIndex: isIndexed });
    this.#preamble.writeMagic();
    this.#preamble.writeHeader({ profile: "", library: `${LIBRARY} ${version}` });
    const offset = BigInt(this.#preamble.length);
    const length = this.#preamble.writeMetadata({
      name,
      metadata: new Map(Object.entries(metadata)),
    });
    this.#metadataIndexes.writeMetadataIndex({ offset, length, name });
  }

  /** How many bytes have been committed. */
  get size(): number {
    return this.#size;
  }

  /** How many messages have been committed. */
  get messageCount(): number {
    return Number([...this.#counts.values()].reduce((sum, count) => sum + count, 0n));
  }

  get waiting(): { readonly bytes: number; readonly messages: number } {
    return { bytes: this.#chunk.byteLength, messages: this.#chunk.numMessages };
  }

  addSchema(name: string, schema: object): number {
    const record = {
      id: this.#schemas.length + 1,
      name,
      encoding: "jsonschema",
      data: Buffer.from(JSON.stringify(schema)),
    };
    this.#schemas.push(record);
    this.#preamble.writeSchema(record);
    return record.id;
  }

  /** Undefined when the file has as many as it can, but for those to leave `free`. */
  addChannel(
    topic: string,
    schemaId: number,
    { free, unit }: { free: number; unit: string | undefined },
  ): number | undefined {
    if (this.#channels.length + free >= MAX_CHANNELS) return undefined;
    const record = {
      id: this.#channels.length,
      schemaId,
      topic,
      messageEncoding: "json",
      metadata: new Map(unit ? [["unit", unit]] : []),
    };
    this.#channels.push(record);
    this.#preamble.writeChannel(record);
    return record.id;
  }

  addMessage(message: Message): void {
    const { channelId } = message;
    this.#chunk.addMessage(message);
    this.#waitingCounts.set(channelId, (this.#waitingCounts.get(channelId) ?? 0) + 1);
  }

  /** Takes the messages so far, with `records` after them. Unless the piece is committed, they are lost. */
  takeChunk(records: readonly Uint8Array[] = []): Piece {
    const out = new McapRecordBuilder();
    const commitChunk = this.#chunk.numMessages > 0 ? this.#writeChunk(out) : undefined;
    const bytes = Buffer.concat([this.#preamble.buffer, out.buffer, ...records]);
    this.#chunk.reset();
    this.#waitingCounts = new Map();
    return {
      bytes,
      commit: () => {
        commitChunk?.();
        this.#preamble.reset();
        this.#size += bytes.length;
      },
    };
  }

  /** The summary and the footer, which follow the last committed piece. */
  ending(): Uint8Array {
    const dataEnd = new McapRecordBuilder();
    dataEnd.writeDataEnd({ dataSectionCrc: 0 });
    const [schemas, channels, statistics, tail] = [0, 1, 2, 3].map(
      () => new McapRecordBuilder(),
    ) as [McapRecordBuilder, McapRecordBuilder, McapRecordBuilder, McapRecordBuilder];
    for (const schema of this.#schemas) schemas.writeSchema(schema);
    for (const channel of this.#channels) channels.writeChannel(channel);
    this.#writeStatistics(statistics);
    const groups = [
      [Opcode.SCHEMA, schemas],
      [Opcode.CHANNEL, channels],
      [Opcode.STATISTICS, statistics],
      [Opcode.METADATA_INDEX, this.#metadataIndexes],
      [Opcode.CHUNK_INDEX, this.#chunkIndexes],
    ] as const;

    const summaryStart = BigInt(this.#size + dataEnd.length);
    let groupStart = summaryStart;
    for (const [groupOpcode, { length }] of groups) {
      if (length > 0)
        tail.writeSummaryOffset({ groupOpcode, groupStart, groupLength: BigInt(length) });
      groupStart += BigInt(length);
    }
    tail.writeFooter({ summaryStart, summaryOffsetStart: groupStart, summaryCrc: 0 });
    const summary = Buffer.concat([...groups.map(([, { buffer }]) => buffer), tail.buffer]);
    const crcAt = summary.length - FOOTER_TAIL_BYTES;
    summary.writeUInt32LE(crc32(summary.subarray(0, crcAt)), crcAt);
    const magic = new McapRecordBuilder();
    magic.writeMagic();
    return Buffer.concat([dataEnd.buffer, summary, magic.buffer]);
  }

  /** What `ending` will add, near enough to decide when a file is full. */
  get indexSize(): number {
    return this.#chunkIndexes.length;
  }

  #writeChunk(out: McapRecordBuilder): () => void {
    const { buffer, messageStartTime, messageEndTime } = this.#chunk;
    const records = zstd.compress(buffer, COMPRESSION_LEVEL);
    const chunkStartOffset = BigInt(this.#size + this.#preamble.length);
    const common = {
      messageStartTime,
      messageEndTime,
      compression: "zstd",
      uncompressedSize: BigInt(buffer.length),
    };
    const chunkLength = out.writeChunk({ ...common, uncompressedCrc: crc32(buffer), records });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of this.#chunk.indices) {
      messageIndexOffsets.set(index.channelId, chunkStartOffset + BigInt(out.length));
      out.writeMessageIndex(index);
    }
    const lengths = {
      chunkLength,
      messageIndexLength: BigInt(out.length) - chunkLength,
      compressedSize: BigInt(records.length),
    };
    const counts = this.#waitingCounts;
    return () => {
      const index = { ...common, ...lengths, chunkStartOffset, messageIndexOffsets };
      if (this.#isIndexed) this.#chunkIndexes.writeChunkIndex(index);
      this.#chunkCount++;
      const { start = messageStartTime, end = messageEndTime } = this.#span ?? {};
      this.#span = {
        start: start < messageStartTime ? start : messageStartTime,
        end: end > messageEndTime ? end : messageEndTime,
      };
      for (const [channelId, count] of counts)
        this.#counts.set(channelId, (this.#counts.get(channelId) ?? 0n) + BigInt(count));
    };
  }

  #writeStatistics(out: McapRecordBuilder): void {
    out.writeStatistics({
      messageCount: BigInt(this.messageCount),
      schemaCount: this.#schemas.length,
      channelCount: this.#channels.length,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunkCount,
      messageStartTime: this.#span?.start ?? 0n,
      messageEndTime: this.#span?.end ?? 0n,
      channelMessageCounts: this.#counts,
    });
  }
}
