import type { Grid } from "./grid.js";
import type { Cell } from "./records.js";
import { Tallies } from "./tallies.js";
import type { HistoryBucket } from "./types.js";

/** The numbers of an answer, as they cross between the threads. */
export interface BucketNumbers {
  /** Those of {@link Tallies}: one series after another. */
  readonly tallies: Float64Array<ArrayBuffer>;
  /** For each bucket, the time that parts tell of, in which a time that came twice counts twice. */
  readonly recordedMs: Float64Array;
  /** The same, in which it counts once. */
  readonly coveredMs: Float64Array;
}

/** Gathers what the parts tell of some series. Each part is told in the order of its time. */
export class Buckets {
  readonly grid: Grid;
  readonly #tallies: Tallies;
  readonly #values: Float64Array;
  readonly #since: Float64Array;
  readonly #spans: [start: number, end: number][] = [];

  constructor(grid: Grid, seriesCount: number) {
    this.grid = grid;
    this.#tallies = Tallies.empty(grid.count * seriesCount);
    this.#values = new Float64Array(seriesCount).fill(NaN);
    this.#since = new Float64Array(seriesCount);
  }

  /** A repeat is no new reading, so it counts only if it holds for some time. */
  addSample({ series, time, value, isRepeat }: SeriesSample): void {
    this.#change(series, time, value);
    if (!isRepeat && time >= this.grid.from)
      this.#tallies.add(this.#indexOf(series, time), value, 0);
  }

  /** Whether a summary of this time says all that the answer needs of it. */
  takesSummary(start: number, end: number): boolean {
    const { grid } = this;
    if (end <= grid.from) return true;
    return start >= grid.from && end <= grid.startOf(grid.indexOf(start) + 1);
  }

  addCell(series: number, start: number, end: number, cell: Cell): void {
    this.#change(series, start, cell.last);
    this.#since[series] = end;
    if (start >= this.grid.from) this.#tallies.merge(this.#indexOf(series, start), cell);
  }

  /** No value is known from `time` on. */
  forgetAll(time: number): void {
    for (const series of this.#values.keys()) this.#change(series, time, NaN);
  }

  endPart(start: number, end: number): void {
    this.forgetAll(end);
    this.#spans.push([start, end]);
  }

  numbers(): BucketNumbers {
    const { grid } = this;
    const [recordedMs, coveredMs] = [new Float64Array(grid.count), new Float64Array(grid.count)];
    const addTo = (sums: Float64Array, start: number, end: number): void =>
      grid.spread(start, end, (index, ms) => (sums[index] = (sums[index] ?? 0) + ms));
    let reached = -Infinity;
    // Parts overlap where the clock was set back.
    for (const [start, end] of this.#spans.toSorted(([a], [b]) => a - b)) {
      addTo(recordedMs, start, end);
      addTo(coveredMs, Math.max(start, reached), end);
      reached = Math.max(reached, end);
    }
    return { tallies: this.#tallies.numbers, recordedMs, coveredMs };
  }

  #change(series: number, time: number, next: number): void {
    const value = this.#values[series] as number;
    const first = series * this.grid.count;
    if (!Number.isNaN(value)) {
      this.grid.spread(this.#since[series] as number, time, (index, ms) =>
        this.#tallies.add(first + index, value, ms),
      );
    }
    this.#values[series] = next;
    this.#since[series] = time;
  }

  #indexOf(series: number, time: number): number {
    return series * this.grid.count + this.grid.indexOf(time);
  }
}

export interface SeriesSample {
  readonly series: number;
  readonly time: number;
  /** NaN for none. */
  readonly value: number;
  readonly isRepeat: boolean;
}

export function bucketAt(
  grid: Grid,
  { tallies, recordedMs, coveredMs }: BucketNumbers,
  series: number,
  index: number,
): HistoryBucket {
  const time = grid.startOf(index);
  const { min, max, mean, knownMs } = new Tallies(tallies).get(series * grid.count + index);
  if (min > max)
    return { time, min: undefined, mean: undefined, max: undefined, gap: true, coverage: 0 };
  const covered = (coveredMs[index] ?? 0) / (grid.startOf(index + 1) - time);
  const coverage = knownMs === 0 ? 0 : (knownMs / (recordedMs[index] ?? 0)) * covered;
  // Rounding must not move the mean of a steady signal off its value.
  const bounded = knownMs === 0 ? min / 2 + max / 2 : Math.min(Math.max(mean, min), max);
  return { time, min, mean: bounded, max, gap: coverage < 1, coverage };
}
