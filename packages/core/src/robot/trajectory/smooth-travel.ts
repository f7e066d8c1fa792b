// One joint's way to a target within limits of speed, acceleration and jerk.
//
// The quickest way is to speed up towards the target, and then at the right moment to stop as fast
// as possible. To take longer, it speeds up for longer, which would overshoot, and that is averaged
// with stopping at once. Both keep the limits, so any weighted average of them does.
import type { Range } from "../joint-mapping.js";
import { findRoot } from "./find-root.js";
import { SpeedChange } from "./speed-change.js";
import { restingAt, type MotionLimits, type MotionState, type Profile } from "./types.js";

/** In degrees or millimetres. A stop that ends this near the target has reached it. */
const NEGLIGIBLE = 1e-9;
const RELATIVE_TOLERANCE = 1e-6;

export class SmoothTravel {
  /** The least time that it can take. */
  readonly leastSeconds: number;
  readonly #start: number;
  readonly #target: number;
  readonly #limits: MotionLimits;
  // These two count positions from the start, so that a tiny move far from 0 keeps its precision.
  readonly #stop: SpeedChange;
  readonly #push: SpeedChange;
  /** From where stopping at once would end, to the target. */
  readonly #gap: number;
  readonly #leastPushS: number;

  constructor(from: MotionState, target: number, limits: MotionLimits) {
    const state = { position: 0, speed: from.speed, acceleration: from.acceleration };
    this.#start = from.position;
    this.#target = target;
    this.#limits = limits;
    this.#stop = new SpeedChange(state, 0, limits);
    const gap = target - from.position - this.#stop.endPosition;
    this.#gap = Math.abs(gap) > NEGLIGIBLE ? gap : 0;
    const top = Math.sign(this.#gap) * topSpeed(state, gap, limits);
    this.#push = new SpeedChange(state, top, limits);
    this.#leastPushS = this.#gap === 0 ? 0 : this.#pushToReachTarget(top);
    this.leastSeconds = this.#leastPushS + this.#stopAfter(this.#leastPushS).seconds;
  }

  /** The way that takes `seconds`, which is at least `leastSeconds`. */
  lasting(seconds: number): SmoothProfile {
    const pushS = this.#gap === 0 ? 0 : this.#pushToLast(seconds);
    const finish = this.#stopAfter(pushS);
    const share = this.#gap === 0 ? 0 : this.#gap / (finish.endPosition - this.#stop.endPosition);
    const parts = { stop: this.#stop, push: this.#push, pushS, finish, share };
    return new SmoothProfile(this.#start, this.#target, seconds, parts);
  }

  #stopAfter(pushS: number): SpeedChange {
    return pushS === 0 ? this.#stop : new SpeedChange(this.#push.at(pushS), 0, this.#limits);
  }

  #pushToReachTarget(top: number): number {
    const reached = (pushS: number): number =>
      (this.#stopAfter(pushS).endPosition - this.#stop.endPosition) / this.#gap;
    const { seconds } = this.#push;
    const atTop = reached(seconds);
    if (atTop <= 1) return seconds + ((1 - atTop) * this.#gap) / top;
    // The distance grows with the square or the cube of the time. Its root is quicker to solve for.
    const excess = (share: number): number => Math.sqrt(Math.max(0, share)) - 1;
    const excessAfter = (pushS: number): number => excess(reached(pushS));
    return findRoot(excessAfter, [0, -1], [seconds, excess(atTop)], RELATIVE_TOLERANCE);
  }

  #pushToLast(total: number): number {
    const spare = (pushS: number): number => total - pushS - this.#stopAfter(pushS).seconds;
    const { seconds } = this.#push;
    const atTop = spare(seconds);
    if (atTop >= 0) return Math.max(this.#leastPushS, seconds + atTop);
    if (this.#leastPushS >= seconds) return this.#leastPushS;
    const least = [this.#leastPushS, total - this.leastSeconds] as const;
    return findRoot(spare, [seconds, atTop], least, RELATIVE_TOLERANCE * total);
  }
}

/** With no limit, this gives a speed that the quickest way does not reach. */
function topSpeed(from: MotionState, gap: number, limits: MotionLimits): number {
  const { maxSpeed, maxAcceleration, maxJerk } = limits;
  if (maxSpeed < Infinity) return maxSpeed;
  const own = Math.abs(from.speed) + from.acceleration ** 2 / maxJerk;
  return 2 * (own + Math.sqrt(maxAcceleration * Math.abs(gap)));
}

interface Parts {
  readonly stop: SpeedChange;
  readonly push: SpeedChange;
  readonly pushS: number;
  /** The stop that follows the push. */
  readonly finish: SpeedChange;
  /** The weight of the push and its finish, from 0 to 1. Stopping at once has the rest. */
  readonly share: number;
}

class SmoothProfile implements Profile {
  readonly seconds: number;
  readonly #start: number;
  readonly #target: number;
  readonly #parts: Parts;

  constructor(start: number, target: number, seconds: number, parts: Parts) {
    this.seconds = seconds;
    this.#start = start;
    this.#target = target;
    this.#parts = parts;
  }

  at(seconds: number): MotionState {
    if (seconds >= this.seconds) return restingAt(this.#target);
    const { stop, push, pushS, finish, share } = this.#parts;
    const near = stop.at(seconds);
    const far = seconds < pushS ? push.at(seconds) : finish.at(seconds - pushS);
    return {
      position: this.#start + near.position + share * (far.position - near.position),
      speed: near.speed + share * (far.speed - near.speed),
      acceleration: near.acceleration + share * (far.acceleration - near.acceleration),
    };
  }

  /** Whether it never leaves `range`. */
  staysWithin([low, high]: Range): boolean {
    const isWithin = (position: number): boolean =>
      position >= low - NEGLIGIBLE && position <= high + NEGLIGIBLE;
    const { stop, push, pushS, finish } = this.#parts;
    // It is the stop plus a share of the gap that only grows, so these bound it in most cases.
    const [start, target, reach] = [this.#start, this.#target, stop.endPosition];
    const isClear = isWithin(start + reach) && isWithin(target - reach) && isWithin(target);
    if (isClear && !stop.turnsRound) return true;
    // Once the stop is over, it goes straight to the target.
    const corners = [...stop.corners, ...push.corners, ...finish.corners.map((at) => pushS + at)];
    corners.push(pushS);
    let from = 0;
    for (const to of corners.sort((a, b) => a - b)) {
      if (to > from && !this.#turnsBetween(from, to).every(isWithin)) return false;
      if (to >= stop.seconds) break;
      from = to;
    }
    return true;
  }

  /** The positions at which it may turn round, over a time in which its jerk is constant. */
  #turnsBetween(from: number, to: number): number[] {
    const half = (to - from) / 2;
    const { speed, acceleration } = this.at(from + half);
    const end = this.at(to);
    const jerk = (2 * (end.speed - speed - acceleration * half)) / (half * half);
    const root = Math.sqrt(acceleration * acceleration - 2 * jerk * speed);
    const sum = -acceleration - (acceleration < 0 ? -root : root);
    const offsets = [sum / jerk, (2 * speed) / sum].filter((offset) => Math.abs(offset) < half);
    return [end.position, ...offsets.map((offset) => this.at(from + half + offset).position)];
  }
}
