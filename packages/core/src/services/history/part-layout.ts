// Where things are in one part of the history.
import { fstatSync, readSync } from "node:fs";
import { MCAP_MAGIC } from "@mcap/core";
import { toMilliseconds } from "../recording/mcap/time.js";
import { contentOf, jsonRecord, OPCODES, ownRecord, PREFIX_BYTES } from "./records.js";
import { recordsIn, summaryHeadOf } from "./records.js";
import { LEVELS_MS } from "./summarizer.js";

/** The level of the blocks that hold the samples themselves. */
export const SAMPLES = 0;
/** Chunks are listed together up to this size, since a quiet machine writes many small ones. */
const SAMPLES_BLOCK_BYTES = 32 * 1024;
/** From the start of the summary's offset in the footer to the end of the file. */
const FOOTER_BYTES = 28;
const DATA_END_BYTES = 13;
const POINTER_BYTES = 19;

/** Bytes of the file that tell of the time from `start` until just before `end`. */
export type Block = [start: number, end: number, at: number, length: number];

export interface StoredSource {
  readonly channel: number;
  readonly name: string;
  readonly unit: string;
}

export interface Layout {
  /** Until when the part is complete. */
  end: number;
  readonly sources: StoredSource[];
  /** For each level, in the order of time. */
  readonly blocks: Block[][];
}

export function emptyLayout(start: number): Layout {
  return {
    end: start,
    sources: [],
    blocks: Array.from({ length: LEVELS_MS.length + 1 }, () => []),
  };
}

function addRecords(layout: Layout, bytes: Buffer): void {
  for (const { opcode, at, length } of recordsIn(bytes, MCAP_MAGIC.length)) {
    const record = bytes.subarray(at, at + length);
    if (opcode === OPCODES.chunk && length > PREFIX_BYTES + 16) {
      const timeAt = (offset: number): number => toMilliseconds(record.readBigUInt64LE(offset));
      addBlock(layout, SAMPLES, [timeAt(PREFIX_BYTES), timeAt(PREFIX_BYTES + 8) + 1, at, length]);
    }
    const content = opcode >= OPCODES.sources ? contentOf(record) : undefined;
    if (!content) continue;
    if (opcode === OPCODES.mark) layout.end = Number(content.toString());
    if (opcode === OPCODES.sources)
      for (const source of JSON.parse(content.toString()) as StoredSource[])
        layout.sources.push(source);
    if (opcode === OPCODES.summary) {
      const { level, start, end } = summaryHeadOf(content);
      addBlock(layout, level, [start, end, at, length]);
    }
  }
}

export function addBlock({ blocks }: Layout, level: number, block: Block): void {
  const list = blocks[level] ?? [];
  const last = list.at(-1);
  const [, end, at, length] = block;
  if (level === SAMPLES && last && at - last[2] < SAMPLES_BLOCK_BYTES)
    list[list.length - 1] = [last[0], end, last[2], at + length - last[2]];
  else list.push(block);
}

/** The last records of a finished part: its layout, and one of a fixed size that says how long that is. */
export function directoryRecords(layout: Layout): Buffer[] {
  const directory = jsonRecord(OPCODES.directory, layout);
  const length = Buffer.alloc(6);
  length.writeUIntLE(directory.length, 0, 6);
  return [directory, ownRecord(OPCODES.pointer, length)];
}

/** Undefined for a part that was cut off, or whose ending is damaged. */
export function readDirectory(fd: number): Layout | undefined {
  const { size } = fstatSync(fd);
  const before = (end: number, length: number): Buffer =>
    length <= end && end <= size ? readAt(fd, end - length, length) : Buffer.alloc(0);
  const footer = before(size, FOOTER_BYTES);
  if (!footer.subarray(-MCAP_MAGIC.length).equals(Buffer.from(MCAP_MAGIC))) return undefined;
  const dataEnd = footer.readUIntLE(0, 6) - DATA_END_BYTES;
  const length = contentOf(before(dataEnd, POINTER_BYTES))?.readUIntLE(0, 6);
  const directory = length && contentOf(before(dataEnd - POINTER_BYTES, length));
  return directory ? (JSON.parse(directory.toString()) as Layout) : undefined;
}

/** Works the layout out from the records themselves, as far as they go. */
export function scanLayout(fd: number, start: number): Layout {
  const layout = emptyLayout(start);
  addRecords(layout, readAt(fd, 0, fstatSync(fd).size));
  return layout;
}

/** Fewer bytes if the file ends first. */
export function readAt(fd: number, at: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(fd, bytes, 0, length, at));
}
