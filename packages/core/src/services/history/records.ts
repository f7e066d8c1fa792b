// The records that the history adds to a recording. MCAP leaves the opcodes from 0x80 to
// applications, and other readers pass over them. docs/reference/history.md has their layout.
import { crc32 } from "node:zlib";
import type { Tally } from "./tallies.js";

export const HISTORY_VERSION = 1;
/** MCAP's own two that the history reads, and then ours. */
export const OPCODES = {
  message: 0x05,
  chunk: 0x06,
  sources: 0x80,
  summary: 0x81,
  mark: 0x82,
  directory: 0x83,
  pointer: 0x84,
} as const;
/** Any record's opcode and length. */
export const PREFIX_BYTES = 9;
const CRC_BYTES = 4;
const SUMMARY_HEAD_BYTES = 17;
const CELL_BYTES = 38;

/** One MCAP record in a buffer. `at` and `length` include its prefix. */
export interface RawRecord {
  readonly opcode: number;
  readonly at: number;
  readonly length: number;
}

/** The whole records that `bytes` begins with. */
export function* recordsIn(bytes: Buffer, from = 0): Generator<RawRecord> {
  for (let at = from; at + PREFIX_BYTES <= bytes.length;) {
    const opcode = bytes.readUInt8(at);
    const length = PREFIX_BYTES + bytes.readUIntLE(at + 1, 6);
    // After a power cut, the rest of a file may be zeros.
    if (opcode === 0 || at + length > bytes.length) return;
    yield { opcode, at, length };
    at += length;
  }
}

export function ownRecord(opcode: number, content: Uint8Array): Buffer {
  const head = Buffer.alloc(PREFIX_BYTES + CRC_BYTES);
  head.writeUInt8(opcode);
  head.writeUInt32LE(CRC_BYTES + content.length, 1);
  head.writeUInt32LE(crc32(content), PREFIX_BYTES);
  return Buffer.concat([head, content]);
}

/** The content of one of our records, or undefined if it is damaged. */
export function contentOf(record: Buffer): Buffer | undefined {
  const content = record.subarray(PREFIX_BYTES + CRC_BYTES);
  const isSound = content.length > 0 && record.readUInt32LE(PREFIX_BYTES) === crc32(content);
  return isSound ? content : undefined;
}

export function jsonRecord(opcode: number, value: unknown): Buffer {
  return ownRecord(opcode, Buffer.from(JSON.stringify(value)));
}

/** One source in a summary. */
export interface Cell extends Tally {
  readonly channel: number;
  /** The value that it is left with, or NaN. */
  readonly last: number;
}

export interface SummaryHead {
  /** From 1, for the shortest. */
  readonly level: number;
  readonly start: number;
  readonly end: number;
}

/** What happened in a stretch of time. A source that had no sample in it has no cell. */
export interface Summary extends SummaryHead {
  readonly cells: readonly Cell[];
}

export function summaryRecord({ level, start, end, cells }: Summary): Buffer {
  const content = Buffer.alloc(SUMMARY_HEAD_BYTES + cells.length * CELL_BYTES);
  let at = content.writeDoubleLE(end, content.writeDoubleLE(start, content.writeUInt8(level)));
  for (const { channel, knownMs, min, max, mean, last } of cells) {
    at = content.writeUInt32LE(knownMs, content.writeUInt16LE(channel, at));
    for (const value of [min, max, mean, last]) at = content.writeDoubleLE(value, at);
  }
  return ownRecord(OPCODES.summary, content);
}

export function summaryHeadOf(content: Buffer): SummaryHead {
  const level = content.readUInt8(0);
  return { level, start: content.readDoubleLE(1), end: content.readDoubleLE(9) };
}

export function cellsOf(content: Buffer, isWanted: (channel: number) => boolean): Cell[] {
  const view = new DataView(content.buffer, content.byteOffset, content.length);
  const cells: Cell[] = [];
  for (let at = SUMMARY_HEAD_BYTES; at < content.length; at += CELL_BYTES) {
    const channel = view.getUint16(at, true);
    if (!isWanted(channel)) continue;
    cells.push({
      channel,
      knownMs: view.getUint32(at + 2, true),
      min: view.getFloat64(at + 6, true),
      max: view.getFloat64(at + 14, true),
      mean: view.getFloat64(at + 22, true),
      last: view.getFloat64(at + 30, true),
    });
  }
  return cells;
}
