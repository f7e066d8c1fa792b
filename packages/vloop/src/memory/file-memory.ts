import { closeSync, readSync, writeSync } from "node:fs";
import { VloopError } from "../errors.js";
import type { Memory } from "./memory.js";

/** Plain reads and writes, which go through the same page cache as the target's mapping. */
export class FileMemory implements Memory {
  readonly #fd: number;
  readonly #base: number;
  readonly #pair = Buffer.alloc(16);
  readonly #again = Buffer.alloc(16);

  constructor(fd: number, base: number) {
    this.#fd = fd;
    this.#base = base;
  }

  read(offset: number, target: Uint8Array): void {
    this.#expect(readSync(this.#fd, target, 0, target.length, this.#base + offset), target);
  }

  write(offset: number, bytes: Uint8Array): void {
    this.#expect(writeSync(this.#fd, bytes, 0, bytes.length, this.#base + offset), bytes);
  }

  loadPair(offset: number): readonly [number, number] {
    // The kernel may copy byte by byte, so only what reads the same twice is believed.
    do {
      this.read(offset, this.#pair);
      this.read(offset, this.#again);
    } while (!this.#pair.equals(this.#again));
    return [Number(this.#pair.readBigUInt64LE(0)), Number(this.#pair.readBigUInt64LE(8))];
  }

  store(offset: number, index: number): void {
    this.#pair.writeBigUInt64LE(BigInt(index));
    this.write(offset, this.#pair.subarray(0, 8));
  }

  close(): void {
    closeSync(this.#fd);
  }

  #expect(copied: number, bytes: Uint8Array): void {
    if (copied === bytes.length) return;
    throw new VloopError("MEMORY_UNAVAILABLE", "the shared file was cut short while in use");
  }
}
