const [MIN, MAX, MEAN, KNOWN_MS] = [0, 1, 2, 3];
const FIELDS = 4;

/** What a signal did in a stretch of time. With no value at all, `min` is above `max`. */
export interface Tally {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** How long it had a good value. */
  readonly knownMs: number;
}

/** Many tallies in one array, which takes little memory and crosses to a thread at no cost. */
export class Tallies {
  readonly numbers: Float64Array<ArrayBuffer>;

  static empty(count: number): Tallies {
    const tallies = new Tallies(new Float64Array(count * FIELDS));
    for (let index = 0; index < count; index++) tallies.clear(index);
    return tallies;
  }

  constructor(numbers: Float64Array<ArrayBuffer>) {
    this.numbers = numbers;
  }

  get(index: number): Tally {
    const at = index * FIELDS;
    return {
      min: this.#read(at + MIN),
      max: this.#read(at + MAX),
      mean: this.#read(at + MEAN),
      knownMs: this.#read(at + KNOWN_MS),
    };
  }

  clear(index: number): void {
    const at = index * FIELDS;
    this.numbers[at + MIN] = Infinity;
    this.numbers[at + MAX] = -Infinity;
    this.numbers[at + MEAN] = this.numbers[at + KNOWN_MS] = 0;
  }

  /** Counts a value that held for `ms`, which may be 0. NaN stands for none. */
  add(index: number, value: number, ms: number): void {
    if (!Number.isNaN(value))
      this.merge(index, { min: value, max: value, mean: value, knownMs: ms });
  }

  merge(index: number, { min, max, mean, knownMs }: Tally): void {
    const { numbers } = this;
    const at = index * FIELDS;
    if (min < this.#read(at + MIN)) numbers[at + MIN] = min;
    if (max > this.#read(at + MAX)) numbers[at + MAX] = max;
    if (knownMs === 0) return;
    // A running mean, since a sum of very large values would overflow.
    const share = knownMs / (numbers[at + KNOWN_MS] = this.#read(at + KNOWN_MS) + knownMs);
    numbers[at + MEAN] = this.#read(at + MEAN) * (1 - share) + mean * share;
  }

  #read(at: number): number {
    return this.numbers[at] as number;
  }
}

/** A reading as the history counts it: NaN unless it is good and finite. */
export function goodValue({ value, quality }: { value?: unknown; quality?: string }): number {
  const number = quality === "OK" ? Number(value) : NaN;
  return Number.isFinite(number) ? number : NaN;
}
