import { crc32 } from "node:zlib";
import { decompress } from "../recording/mcap/read-part.js";
import { REPEAT } from "../recording/mcap/sample-encoder.js";
import type { Buckets, SeriesSample } from "./buckets.js";
import { readAt, SAMPLES, type Block, type Layout } from "./part-layout.js";
import { cellsOf, contentOf, OPCODES, PREFIX_BYTES, recordsIn } from "./records.js";
import { goodValue } from "./tallies.js";

/** Where the fields of MCAP's records are, counted from the record's start. */
const CHUNK = { size: PREFIX_BYTES + 16, crc: PREFIX_BYTES + 24, records: PREFIX_BYTES + 44 };
const MESSAGE = {
  channel: PREFIX_BYTES,
  sequence: PREFIX_BYTES + 2,
  time: PREFIX_BYTES + 6,
  data: PREFIX_BYTES + 22,
};

/**
 * Tells some buckets what one part holds. It takes the longest summaries that fit in a bucket, shorter
 * ones around those, and samples only where no summary will do.
 */
export class PartReading {
  /** Whether some samples could not be read, and are a gap for that reason. */
  isDamaged = false;
  readonly #fd: number;
  readonly #layout: Layout;
  readonly #buckets: Buckets;
  /** The series of each wanted channel. */
  readonly #series: (number | undefined)[] = [];
  /** For each level, the first block that may still be needed. */
  readonly #cursors: number[] = [];
  #unpacked: { readonly block: Block; readonly samples: SeriesSample[] | undefined } | undefined;

  constructor(fd: number, layout: Layout, buckets: Buckets, series: ReadonlyMap<string, number>) {
    this.#fd = fd;
    this.#layout = layout;
    this.#buckets = buckets;
    for (const { channel, name } of layout.sources) this.#series[channel] = series.get(name);
  }

  /** Reads from the part's `start` until just before `end`, and yields after each block. */
  *steps(start: number, end: number, level = this.#layout.blocks.length - 1): Generator<undefined> {
    if (start >= end) return;
    if (level === SAMPLES) {
      yield* this.#samples(start, end);
      return;
    }
    let reached = start;
    for (const [from, to, at, length] of this.#blocks(level, start, end)) {
      if (from < reached || to > end || !this.#buckets.takesSummary(from, to)) continue;
      // What a damaged summary said is also in the level below.
      const content = contentOf(readAt(this.#fd, at, length));
      if (!content) continue;
      yield* this.steps(reached, from, level - 1);
      for (const cell of cellsOf(content, (channel) => this.#series[channel] !== undefined))
        this.#buckets.addCell(this.#series[cell.channel] as number, from, to, cell);
      reached = to;
      yield;
    }
    yield* this.steps(reached, end, level - 1);
  }

  *#samples(start: number, end: number): Generator<undefined> {
    for (const block of this.#blocks(SAMPLES, start, end)) {
      if (this.#unpacked?.block !== block) this.#unpacked = { block, samples: this.#unpack(block) };
      const { samples } = this.#unpacked;
      if (!samples) this.#buckets.forgetAll(Math.max(start, block[0]));
      for (const sample of samples ?? [])
        if (sample.time >= start && sample.time < end) this.#buckets.addSample(sample);
      yield;
    }
  }

  *#blocks(level: number, start: number, end: number): Generator<Block> {
    const blocks = this.#layout.blocks[level] ?? [];
    for (let index = this.#cursors[level] ?? 0; ; index++) {
      const block = blocks[index];
      if (!block || block[0] >= end) return;
      if (block[1] > start) yield block;
      else this.#cursors[level] = index + 1;
    }
  }

  /** Undefined if the block is damaged. */
  #unpack([, , offset, size]: Block): SeriesSample[] | undefined {
    const samples: SeriesSample[] = [];
    try {
      const bytes = readAt(this.#fd, offset, size);
      let last: number | undefined;
      for (const { opcode, at, length } of recordsIn(bytes)) {
        if (opcode === OPCODES.chunk) this.#takeChunk(bytes.subarray(at, at + length), samples);
        last = at + length;
      }
      if (last === size) return samples;
    } catch {
      // The same as a block that ends early.
    }
    this.isDamaged = true;
    return undefined;
  }

  #takeChunk(chunk: Buffer, samples: SeriesSample[]): void {
    const plain = decompress(chunk.subarray(CHUNK.records), chunk.readBigUInt64LE(CHUNK.size));
    if (crc32(plain) !== chunk.readUInt32LE(CHUNK.crc)) throw new Error("a wrong checksum");
    const bytes = Buffer.from(plain.buffer, plain.byteOffset, plain.length);
    for (const { opcode, at, length } of recordsIn(bytes)) {
      if (opcode !== OPCODES.message) continue;
      const series = this.#series[bytes.readUInt16LE(at + MESSAGE.channel)];
      if (series === undefined) continue;
      samples.push({
        series,
        time: millisecondsAt(bytes, at + MESSAGE.time),
        value: valueIn(bytes.toString("latin1", at + MESSAGE.data, at + length)),
        isRepeat: bytes.readUInt32LE(at + MESSAGE.sequence) === REPEAT,
      });
    }
  }
}

/** Without a bigint, which would take longer than all the rest. The times are whole milliseconds. */
function millisecondsAt(bytes: Buffer, at: number): number {
  return Math.round((bytes.readUInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at)) / 1e6);
}

const GOOD_NUMBER = /^\{"value":([-\d][^,]*),"quality":"OK"\}$/;

/** Nearly every message is a good number, which needs no JSON parser. */
function valueIn(message: string): number {
  const digits = GOOD_NUMBER.exec(message)?.[1];
  return digits === undefined ? goodValue(JSON.parse(message) as object) : Number(digits);
}
