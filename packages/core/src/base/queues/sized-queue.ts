import { Ring } from "./ring.js";

/** A count alone is no bound when the items are a camera's frames. */
const MAX_BYTES = 32 * 1024 * 1024;

interface SizedQueueOptions<T> {
  readonly capacity: number;
  readonly bytesOf: (item: T) => number;
  readonly onDrop?: (item: T) => void;
}

/** A queue that is bounded in length and in bytes. When it is full, the oldest items are dropped. */
export class SizedQueue<T> implements Iterable<T> {
  readonly #options: SizedQueueOptions<T>;
  readonly #items: Ring<T>;
  readonly #sizes: Ring<number>;
  #bytes = 0;

  constructor(options: SizedQueueOptions<T>) {
    this.#options = options;
    this.#items = new Ring(options.capacity);
    this.#sizes = new Ring(options.capacity);
  }

  push(item: T): void {
    const { capacity, bytesOf, onDrop } = this.#options;
    const size = bytesOf(item);
    while (this.#items.length === capacity || this.#bytes + size > MAX_BYTES) {
      const oldest = this.shift();
      if (oldest === undefined) break;
      onDrop?.(oldest);
    }
    this.#items.push(item);
    this.#sizes.push(size);
    this.#bytes += size;
  }

  shift(): T | undefined {
    this.#bytes -= this.#sizes.shift() ?? 0;
    return this.#items.shift();
  }

  clear(): void {
    while (this.#items.length > 0) this.shift();
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#items[Symbol.iterator]();
  }
}
