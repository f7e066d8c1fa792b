import { VloopError } from "../errors.js";
import { CONTROL_BYTES, LENGTH_BYTES, type QueueLayout } from "../layout.js";
import type { Memory } from "../memory/memory.js";

export interface Indices {
  readonly read: number;
  readonly write: number;
}

/** One queue in shared memory. Indices count bytes modulo twice the capacity. */
export class Ring {
  readonly capacity: number;
  readonly #memory: Memory;
  readonly #layout: QueueLayout;

  constructor(memory: Memory, layout: QueueLayout) {
    this.capacity = layout.capacity;
    this.#memory = memory;
    this.#layout = layout;
  }

  indices(): Indices {
    const [read, write] = this.#memory.loadPair(this.#layout.offset);
    if (Math.max(read, write) < 2 * this.capacity) return { read, write };
    throw new VloopError(
      "MEMORY_UNAVAILABLE",
      `the ${this.#layout.name} queue has the indices ${read} and ${write}, but they stay below ` +
        `${2 * this.capacity} in a vloop region. Check the path and the offset, and that the ` +
        "region was zeroed before the target started",
    );
  }

  storeRead(index: number): void {
    this.#memory.store(this.#layout.offset, index);
  }

  storeWrite(index: number): void {
    this.#memory.store(this.#layout.offset + 8, index);
  }

  advance(index: number, bytes: number): number {
    return (index + bytes + 2 * this.capacity) % (2 * this.capacity);
  }

  distance(from: number, to: number): number {
    return this.advance(to, -from);
  }

  /** The occupancy as a real target reckons it: too high while the write index is the lower. */
  usedAsTargetSees({ read, write }: Indices): number {
    return Number(BigInt.asUintN(64, BigInt(write - read)) % BigInt(2 * this.capacity));
  }

  bytesAt(index: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    this.#eachPiece(index, bytes, (offset, piece) => this.#memory.read(offset, piece));
    return bytes;
  }

  putBytes(index: number, bytes: Buffer): void {
    this.#eachPiece(index, bytes, (offset, piece) => this.#memory.write(offset, piece));
  }

  /** Stores a record and publishes it with one move of the index. Undefined if it does not fit. */
  push(body: Buffer): number | undefined {
    const { read, write } = this.indices();
    if (this.distance(read, write) + LENGTH_BYTES + body.length > this.capacity) return undefined;
    this.putBytes(write, framed(body));
    const end = this.advance(write, LENGTH_BYTES + body.length);
    this.storeWrite(end);
    return end;
  }

  /** The bodies of the whole records between two indices. It moves nothing. */
  recordsBetween(from: number, to: number): Buffer[] {
    const used = this.distance(from, to);
    if (used > this.capacity) throw this.#corrupt(`holds ${used} bytes`);
    const span = this.bytesAt(from, used);
    const bodies: Buffer[] = [];
    for (let at = 0; at + LENGTH_BYTES <= used;) {
      const length = lengthAt(span, at);
      if (length > this.capacity - LENGTH_BYTES) throw this.#corrupt(`has a record of ${length}`);
      const end = at + LENGTH_BYTES + length;
      // A real target publishes the length ahead of the body.
      if (end > used) break;
      bodies.push(span.subarray(at + LENGTH_BYTES, end));
      at = end;
    }
    return bodies;
  }

  /** The index that follows `bodies`, if the first of them starts at `index`. */
  after(index: number, bodies: readonly Buffer[]): number {
    return bodies.reduce((at, body) => this.advance(at, LENGTH_BYTES + body.length), index);
  }

  #eachPiece(index: number, bytes: Buffer, copy: (offset: number, piece: Buffer) => void): void {
    const data = this.#layout.offset + CONTROL_BYTES;
    const position = index % this.capacity;
    const first = Math.min(bytes.length, this.capacity - position);
    if (first > 0) copy(data + position, bytes.subarray(0, first));
    if (first < bytes.length) copy(data, bytes.subarray(first));
  }

  #corrupt(problem: string): VloopError {
    const { name, capacity } = this.#layout;
    return new VloopError("QUEUE_CORRUPT", `the ${name} queue of ${capacity} bytes ${problem}`);
  }
}

export function lengthAt(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

export function framed(body: Buffer): Buffer {
  const record = Buffer.allocUnsafe(LENGTH_BYTES + body.length);
  record.writeBigUInt64LE(BigInt(body.length));
  body.copy(record, LENGTH_BYTES);
  return record;
}
