import { lastAtOrBelow } from "../trajectory/sequence.js";

/** A value, and its first three derivatives. */
export type Derivatives = readonly [number, number, number, number];

/** A cubic spline with a continuous second derivative, through at least three points. */
export class Spline {
  readonly #knots: readonly number[];
  readonly #values: readonly number[];
  /** The second derivative at each knot. */
  readonly #bends: Float64Array;

  constructor(knots: readonly number[], values: readonly number[]) {
    this.#knots = knots;
    this.#values = values;
    const last = knots.length - 1;
    const bends = (this.#bends = new Float64Array(last + 1));
    // Thomas's method. The second derivative is taken to be constant in the first and last piece.
    const factors = new Float64Array(last + 1).fill(-1, 0, 1);
    for (let at = 1; at < last; at++) {
      const [before, after] = [this.#width(at - 1), this.#width(at)];
      const pivot = 2 * (before + after) - before * (factors[at - 1] ?? 0);
      const change = 6 * (this.#slope(at) - this.#slope(at - 1));
      factors[at] = after / pivot;
      bends[at] = (change - before * (bends[at - 1] ?? 0)) / pivot;
    }
    bends[last] = (bends[last - 1] ?? 0) / (1 + (factors[last - 1] ?? 0));
    for (let at = last - 1; at >= 0; at--)
      bends[at] = (bends[at] ?? 0) - (factors[at] ?? 0) * (bends[at + 1] ?? 0);
  }

  at(x: number): Derivatives {
    const piece = Math.min(lastAtOrBelow(this.#knots, x), this.#knots.length - 2);
    return this.#within(piece, x - (this.#knots[piece] ?? 0));
  }

  /** Bounds on the size of the first three derivatives, between knot `piece` and the next. */
  boundsIn(piece: number): readonly [number, number, number] {
    const width = this.#width(piece);
    const [, first, second, third] = this.#within(piece, 0);
    const [, endFirst, endSecond] = this.#within(piece, width);
    const inside = second * endSecond < 0 ? first - (second * second) / (2 * third) : 0;
    return [
      Math.max(Math.abs(first), Math.abs(endFirst), Math.abs(inside)),
      Math.max(Math.abs(second), Math.abs(endSecond)),
      Math.abs(third),
    ];
  }

  #within(piece: number, offset: number): Derivatives {
    const width = this.#width(piece);
    const second = this.#bends[piece] ?? 0;
    const third = ((this.#bends[piece + 1] ?? 0) - second) / width;
    const first = this.#slope(piece) - width * (second / 2 + (third * width) / 6);
    return [
      (this.#values[piece] ?? 0) + offset * (first + offset * (second / 2 + (offset * third) / 6)),
      first + offset * (second + (offset * third) / 2),
      second + offset * third,
      third,
    ];
  }

  #width(piece: number): number {
    return (this.#knots[piece + 1] ?? 0) - (this.#knots[piece] ?? 0);
  }

  #slope(piece: number): number {
    return ((this.#values[piece + 1] ?? 0) - (this.#values[piece] ?? 0)) / this.#width(piece);
  }
}
