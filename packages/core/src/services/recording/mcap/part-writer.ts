import { closeSync, fdatasync, fdatasyncSync, fstatSync, ftruncateSync } from "node:fs";
import { openSync, statSync, writeSync } from "node:fs";
import type { PartHead } from "./part-head.js";
import { SampleEncoder } from "./sample-encoder.js";

const SYNC_INTERVAL_MS = 5000;

/** One file of a recording. A failed write leaves it as it was, and the next may succeed. */
export class PartWriter {
  readonly head: PartHead;
  readonly #file: string;
  readonly #fd: number;
  readonly #isFile: boolean;
  readonly #encoder: SampleEncoder;
  #isSynced = true;
  #syncedAt = -Infinity;

  constructor(file: string, head: PartHead) {
    this.head = head;
    this.#file = file;
    this.#fd = openSync(file, "w");
    this.#isFile = fstatSync(this.#fd).isFile();
    this.#encoder = new SampleEncoder(head);
  }

  /** The bytes in the file. */
  get length(): number {
    return this.#encoder.size;
  }

  /** The same, with the index that is yet to come. */
  get size(): number {
    return this.#encoder.size + this.#encoder.indexSize;
  }

  get waiting(): SampleEncoder["waiting"] {
    return this.#encoder.waiting;
  }

  get savedMessages(): number {
    return this.#encoder.messageCount;
  }

  /** Writes to a file that has been deleted succeed, so this is the only way to learn of it. */
  whereabouts(): "in_place" | "moved" | "gone" {
    if (!this.#isFile) return "in_place";
    try {
      const open = fstatSync(this.#fd);
      if (open.nlink === 0 || open.size < this.#encoder.size) return "gone";
      const named = statSync(this.#file, { throwIfNoEntry: false });
      return named?.ino === open.ino && named.dev === open.dev ? "in_place" : "moved";
    } catch {
      // The next write says what is wrong.
      return "in_place";
    }
  }

  add(...given: Parameters<SampleEncoder["add"]>): number | undefined {
    return this.#encoder.add(...given);
  }

  /** Answers the bytes that it wrote. If it throws, the waiting messages are lost. */
  flush(records?: readonly Uint8Array[]): number {
    const piece = this.#encoder.takeChunk(records);
    if (piece.bytes.length > 0) this.#append(piece.bytes);
    piece.commit();
    this.#isSynced &&= piece.bytes.length === 0;
    if (!this.#isSynced && performance.now() - this.#syncedAt >= SYNC_INTERVAL_MS) {
      [this.#isSynced, this.#syncedAt] = [true, performance.now()];
      // Against a power cut. It is not waited for, since a memory card can take seconds.
      fdatasync(this.#fd, () => undefined);
    }
    return piece.bytes.length;
  }

  /** Answers the bytes that it wrote. If it throws, the file is closed without its index. */
  close(): number {
    try {
      const flushed = this.flush();
      const ending = this.#encoder.ending();
      this.#append(ending);
      if (this.#isFile) fdatasyncSync(this.#fd);
      return flushed + ending.length;
    } finally {
      this.abandon();
    }
  }

  /** Closes it without its ending, so that it reads as cut off. */
  abandon(): void {
    closeSync(this.#fd);
  }

  #append(bytes: Uint8Array): void {
    const { size } = this.#encoder;
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(
          this.#fd,
          bytes,
          done,
          bytes.length - done,
          this.#isFile ? size + done : null,
        );
      }
    } catch (error) {
      if (this.#isFile) ftruncateSync(this.#fd, size);
      throw error;
    }
  }
}
