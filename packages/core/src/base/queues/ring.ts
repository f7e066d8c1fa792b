/** A queue of bounded length, which drops its oldest item when it is full. */
export class Ring<T> implements Iterable<T> {
  readonly #capacity: number;
  readonly #slots: (T | undefined)[] = [];
  #head = 0;
  #length = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get length(): number {
    return this.#length;
  }

  /** Returns the item that was dropped, if one was. */
  push(item: T): T | undefined {
    const dropped = this.#length === this.#capacity ? this.shift() : undefined;
    this.#slots[(this.#head + this.#length++) % this.#capacity] = item;
    return dropped;
  }

  shift(): T | undefined {
    if (this.#length === 0) return undefined;
    const item = this.#slots[this.#head];
    this.#slots[this.#head] = undefined;
    this.#head = --this.#length === 0 ? 0 : (this.#head + 1) % this.#capacity;
    return item;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let index = 0; index < this.#length; index++) {
      yield this.#slots[(this.#head + index) % this.#capacity] as T;
    }
  }
}
