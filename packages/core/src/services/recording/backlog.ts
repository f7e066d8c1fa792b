import { gapSample, isEssential } from "./gaps.js";
import { hasPresentValue, VARIABLES } from "./source-names.js";
import type { Sample } from "./types.js";

const MB = 1024 * 1024;
const LARGE_BYTES = 4096;
/** How much may wait for a slow disk before each kind of sample is dropped. */
const LIMITS = { large: 64 * MB, small: 96 * MB, essential: 128 * MB };

/** Counts what waits for the disk, and decides what gives way when that is too much. */
export class Backlog {
  dropped = 0;
  /** The sizes of the batches that the writer has yet to take, and then of the one being filled. */
  readonly #batches = [0];
  /** The latest value of each source that has had none recorded since it was dropped. */
  readonly #withheld = new Map<string, Sample>();
  #bytes = 0;
  #unreported = { all: 0, large: 0 };

  /** Answers whether the sample is to be recorded. */
  admit(sample: Sample, bytes: number): boolean {
    const kind = isEssential(sample) ? "essential" : bytes >= LARGE_BYTES ? "large" : "small";
    if (this.#bytes <= LIMITS[kind]) {
      this.#withheld.delete(sample.source);
      this.add(bytes);
      return true;
    }
    this.dropped++;
    this.#unreported.all++;
    if (kind === "large") this.#unreported.large++;
    if (hasPresentValue(sample) || sample.source.startsWith(VARIABLES))
      this.#withheld.set(sample.source, sample);
    return false;
  }

  add(bytes: number): void {
    this.#bytes += bytes;
    this.#batches.push((this.#batches.pop() ?? 0) + bytes);
  }

  noteSent(): void {
    this.#batches.push(0);
  }

  noteTaken(): void {
    this.#bytes -= this.#batches.shift() ?? 0;
  }

  get hasDrained(): boolean {
    return this.#bytes <= LIMITS.large / 2;
  }

  /** The gap for what was dropped since the last one. */
  takeGap(time: number): Sample | undefined {
    const { all, large } = this.#unreported;
    if (all === 0) return undefined;
    this.#unreported = { all: 0, large: 0 };
    return gapSample(time, all, all === large ? "large_values" : "slow_disk");
  }

  /** Without these, a value that was dropped and then stays the same would never be recorded. */
  takeWithheld(time: number): Sample[] {
    const samples = [...this.#withheld.values()].map((sample) => ({ ...sample, time }));
    this.#withheld.clear();
    return samples;
  }
}
