import type { WheelsDescription } from "@bowler-sdk/plugins";
import { RADIANS } from "@bowler-sdk/plugins/geometry";

/** A value for each wheel. */
export type Pair<T = number> = readonly [left: T, right: T];

/** A body's motion, in millimetres and degrees a second. */
export interface Course {
  readonly speed: number;
  readonly turn: number;
}

export const STANDING: Pair = [0, 0];

export function eachSide<T>(make: (side: 0 | 1) => T): Pair<T> {
  return [make(0), make(1)];
}

/** The speeds of the rims on a course. If one would be too fast, both are slowed by `share`. */
export function rimSpeeds(
  { speed, turn }: Course,
  { track, maxSpeed }: WheelsDescription,
): { speeds: Pair; share: number } {
  const difference = (turn * RADIANS * track) / 2;
  const share = Math.min(1, maxSpeed / (Math.abs(speed) + Math.abs(difference)));
  return { speeds: [share * (speed - difference), share * (speed + difference)], share };
}

/** An even change of speed that both wheels end together, so that a curve keeps its radius. */
export class SpeedRamp {
  readonly endsAt: number;
  readonly #from: Pair;
  readonly #to: Pair;
  readonly #startsAt: number;

  constructor(from: Pair, to: Pair, startsAt: number, acceleration = Infinity, maxMs = Infinity) {
    const change = Math.max(...eachSide((side) => Math.abs(to[side] - from[side])));
    this.#from = from;
    this.#to = to;
    this.#startsAt = startsAt;
    this.endsAt = startsAt + Math.min((1000 * change) / acceleration, maxMs);
  }

  at(time: number): Pair {
    if (time >= this.endsAt) return this.#to;
    const share = (time - this.#startsAt) / (this.endsAt - this.#startsAt);
    return eachSide((side) => this.#from[side] + share * (this.#to[side] - this.#from[side]));
  }

  /** The steady speeds that cover the same distance from `start` to `end`. */
  mean(start: number, end: number): Pair {
    if (start >= this.endsAt) return this.#to;
    const rampEnd = Math.min(end, this.endsAt);
    const share = (rampEnd - start) / (end - start);
    const midway = this.at((start + rampEnd) / 2);
    return eachSide((side) => share * midway[side] + (1 - share) * this.#to[side]);
  }
}
