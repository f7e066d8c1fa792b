const SECOND = 1000;
const [MINUTE, HOUR, DAY] = [60 * SECOND, 3600 * SECOND, 86_400 * SECOND];

/** Each from a second on is a small multiple of a summary's length, so that few are read for a bucket. */
const ROUND_STEPS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 20, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

/** A span, cut at the multiples of the shortest round step that gives no more than `points` buckets. */
export class Grid {
  readonly from: number;
  readonly to: number;
  readonly stepMs: number;
  readonly count: number;

  constructor({ from, to, points }: { from: number; to: number; points: number }) {
    const countAt = (step: number): number =>
      from < to ? Math.ceil(to / step) - Math.floor(from / step) : 0;
    let step = ROUND_STEPS_MS.find((round) => countAt(round) <= points) ?? DAY;
    while (countAt(step) > points) step += DAY;
    [this.from, this.to, this.stepMs, this.count] = [from, to, step, countAt(step)];
  }

  /** The span's very end belongs to its last bucket. */
  indexOf(time: number): number {
    const index = Math.floor(time / this.stepMs) - Math.floor(this.from / this.stepMs);
    return Math.min(index, this.count - 1);
  }

  /** Also for the index after the last, where it is the span's end. */
  startOf(index: number): number {
    const start = (Math.floor(this.from / this.stepMs) + index) * this.stepMs;
    return Math.min(Math.max(start, this.from), this.to);
  }

  /** Tells `visit` how much of the time from `start` to `end` falls in each bucket. */
  spread(start: number, end: number, visit: (index: number, ms: number) => void): void {
    const until = Math.min(end, this.to);
    for (let at = Math.max(start, this.from); at < until;) {
      const index = this.indexOf(at);
      const next = Math.min(this.startOf(index + 1), until);
      visit(index, next - at);
      at = next;
    }
  }
}
