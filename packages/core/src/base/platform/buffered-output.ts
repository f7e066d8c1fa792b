// Node writes to a terminal or a file on the main thread, so Ctrl-S would hold up a stop.
import { fstatSync, write, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../errors.js";
import { nonBlockingWriter, type WriteAtOnce } from "./non-blocking.js";

const MAX_BYTES = 1024 * 1024;
const RETRY_MS = 20;
/** At exit, how long a reader may take nothing before what is left is given up. */
const STUCK_MS = 500;

/** Writes to a descriptor and never waits for it. What does not fit its buffer is dropped and counted. */
export class BufferedOutput {
  readonly #fd: number;
  /** Without it, writing is left to Node's thread pool. */
  readonly #writeAtOnce: WriteAtOnce | undefined;
  #waiting: Buffer[] = [];
  /** Waiting or being written. */
  #bytes = 0;
  #droppedLines = 0;
  #isBusy = false;

  constructor(fd: 1 | 2) {
    this.#fd = fd;
    this.#writeAtOnce = nonBlockingWriter(fd);
    process.once("exit", () => this.#writeRest());
  }

  write(text: string): void {
    const chunk = Buffer.from(text);
    // After a drop nothing is taken until there is room to say so, so the note marks the gap.
    if (this.#droppedLines > 0 || (this.#bytes > 0 && this.#bytes + chunk.length > MAX_BYTES)) {
      this.#droppedLines += Math.max(1, text.split("\n").length - 1);
      return;
    }
    this.#waiting.push(chunk);
    this.#bytes += chunk.length;
    this.#writeNext();
  }

  /** Resolves when all is written, or the reader has stopped taking it. */
  async drained(): Promise<void> {
    let [bytes, movedAt] = [this.#bytes, performance.now()];
    while (this.#bytes > 0 && performance.now() - movedAt < STUCK_MS) {
      await sleep(2);
      if (this.#bytes < bytes) movedAt = performance.now();
      bytes = this.#bytes;
    }
  }

  #writeNext(): void {
    if (this.#isBusy || this.#waiting.length === 0) return;
    this.#isBusy = true;
    const chunk = Buffer.concat(this.#waiting.splice(0));
    const done = (error: unknown, written = 0): void => this.#noteWritten(chunk, error, written);
    if (!this.#writeAtOnce) return write(this.#fd, chunk, done);
    try {
      done(undefined, this.#writeAtOnce(chunk));
    } catch (error) {
      done(error);
    }
  }

  #noteWritten(chunk: Buffer, error: unknown, written: number): void {
    // Any other error means that nobody reads any more, which is no reason to end a run.
    const taken = error && codeOf(error) !== "EAGAIN" ? chunk.length : written;
    const resume = (): void => {
      this.#isBusy = false;
      this.#noteGap();
      this.#writeNext();
    };
    this.#bytes -= taken;
    if (taken === chunk.length) return resume();
    this.#waiting.unshift(chunk.subarray(taken));
    setTimeout(resume, taken > 0 ? 1 : RETRY_MS).unref();
  }

  #noteGap(): void {
    const lines = this.#droppedLines;
    if (lines === 0 || this.#bytes > 0) return;
    this.#droppedLines = 0;
    this.write(`(${lines} lines were dropped, since this output was not being read)\n`);
  }

  #writeRest(): void {
    if (this.#waiting.length === 0) return;
    try {
      const rest = Buffer.concat(this.#waiting);
      if (this.#writeAtOnce) this.#writeAtOnce(rest);
      else if (fstatSync(this.#fd).isFile()) writeSync(this.#fd, rest);
    } catch {
      // The process is ending, and there is nowhere left to say it.
    }
  }
}
