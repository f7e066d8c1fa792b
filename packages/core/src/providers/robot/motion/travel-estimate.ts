import { clamp, type Range } from "../../../robot/joint-mapping.js";

/** A value that has been converted for an actuator and back differs by less than this. */
const ROUNDING = 1e-6;

/** Where an actuator that reports nothing has got to, as it goes for its latest target at its speed. */
export class TravelEstimate {
  #position = NaN;
  #goal = NaN;
  #at = 0;
  #speed = Infinity;
  #isGuess = false;

  /** A move begins. If its `start` is unknown, the worst is assumed: the far end of `limits`. */
  begin(start: number | undefined, end: number, limits: Range, speed: number, now: number): void {
    const isOnCourse = start !== undefined && this.#aimsAt(start);
    const farthest = end - limits[0] > limits[1] - end ? limits[0] : limits[1];
    const guess = Number.isFinite(farthest) ? farthest : end;
    this.#isGuess =
      start === undefined || (isOnCourse && this.#isGuess && this.isOnItsWay(start, now));
    this.#position = isOnCourse ? this.#reached(now) : (start ?? guess);
    if (!isOnCourse) this.#goal = this.#position;
    this.#at = now;
    this.#speed = speed;
  }

  /** The actuator has been sent `goal`. */
  aim(goal: number, now: number): void {
    this.#position = this.#reached(now);
    this.#goal = goal;
    this.#at = now;
  }

  /** Undefined while it rests on a guess. */
  positionAt(now: number): number | undefined {
    return this.#isGuess || Number.isNaN(this.#goal) ? undefined : this.#reached(now);
  }

  /** How long the way to `end` would take from now. */
  travelMs(end: number, now: number): number {
    return (1000 * Math.abs(end - this.#reached(now))) / this.#speed;
  }

  /** `target` may also have come from a safe state, which the actuator then takes its time for. */
  isOnItsWay(target: number, now: number): boolean {
    if (!this.#aimsAt(target)) this.aim(target, now);
    return this.travelMs(this.#goal, now) > 0;
  }

  #aimsAt(value: number): boolean {
    return Math.abs(value - this.#goal) < ROUNDING;
  }

  #reached(now: number): number {
    if (this.#speed === Infinity) return this.#goal;
    const reach = (this.#speed * (now - this.#at)) / 1000;
    return clamp(this.#goal, [this.#position - reach, this.#position + reach]);
  }
}
