import { BowlerError } from "../errors.js";
import { SizedQueue } from "./sized-queue.js";

type Step<T> = IteratorResult<T, undefined>;

const END: Step<never> = { done: true, value: undefined };

interface BoundedStreamOptions<T> {
  readonly capacity?: number;
  readonly signal?: AbortSignal;
  readonly bytesOf: (item: T) => number;
  /** With it, the newest item of each key is kept when older ones are dropped. */
  readonly keyOf?: (item: T) => string;
  /** The item that stands for `missed` lost ones, of which `last` was the newest. */
  readonly gap: (missed: number, last: T) => T;
  readonly onEnd: () => void;
}

/** One reader's queue. When it is full, the oldest items are replaced by one that counts them. */
export class BoundedStream<T> implements AsyncIterable<T> {
  readonly #options: BoundedStreamOptions<T>;
  readonly #queue: SizedQueue<T>;
  readonly #kept = new Map<string, T>();
  readonly #readers: ((step: Step<T>) => void)[] = [];
  #loss: { missed: number; last: T } | undefined;
  /** Set aside with each gap, or a reader that always lags would get nothing but gaps. */
  #afterGap: T | undefined;
  #finished = false;

  constructor(options: BoundedStreamOptions<T>) {
    const { capacity = 1024, signal, bytesOf } = options;
    if (!Number.isInteger(capacity) || capacity < 1) {
      const problem = `capacity must be a whole number above 0, but is ${capacity}`;
      throw new BowlerError("INVALID_ARGUMENT", problem);
    }
    this.#options = options;
    this.#queue = new SizedQueue({ capacity, bytesOf, onDrop: (item) => this.#drop(item) });
    signal?.addEventListener("abort", this.close);
  }

  push(item: T): void {
    if (this.#finished) return;
    const reader = this.#readers.shift();
    if (reader) return reader({ value: item });
    this.#queue.push(item);
  }

  noteLoss(count: number, last: T): void {
    this.#loss = { missed: (this.#loss?.missed ?? 0) + count, last };
  }

  /** Takes no more items, and lets the reader have those that are queued. */
  finish(): void {
    this.#finished = true;
    this.#options.signal?.removeEventListener("abort", this.close);
    this.#options.onEnd();
    for (const reader of this.#readers.splice(0)) reader(END);
  }

  readonly close = (): void => {
    this.finish();
    this.#loss = undefined;
    this.#afterGap = undefined;
    this.#kept.clear();
    this.#queue.clear();
  };

  [Symbol.asyncIterator](): AsyncIterator<T, undefined> {
    return {
      next: () => {
        const item = this.#take();
        if (item !== undefined) return Promise.resolve({ value: item });
        if (this.#finished) return Promise.resolve(END);
        return new Promise((resolve) => this.#readers.push(resolve));
      },
      return: () => {
        this.close();
        return Promise.resolve(END);
      },
    };
  }

  #take(): T | undefined {
    const [next, loss] = [this.#afterGap, this.#loss];
    this.#afterGap = undefined;
    if (next !== undefined || !loss) return next ?? this.#takeOldest();
    this.#loss = undefined;
    this.#afterGap = this.#takeOldest();
    return this.#options.gap(loss.missed, loss.last);
  }

  #takeOldest(): T | undefined {
    for (const [key, item] of this.#kept) {
      this.#kept.delete(key);
      return item;
    }
    return this.#queue.shift();
  }

  #drop(item: T): void {
    const key = this.#options.keyOf?.(item);
    const lost = key === undefined ? item : this.#kept.get(key);
    if (key !== undefined) this.#kept.set(key, item);
    if (lost !== undefined) this.noteLoss(1, lost);
  }
}
