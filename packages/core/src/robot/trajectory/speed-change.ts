import type { MotionLimits, MotionState } from "./types.js";

/**
 * The quickest way from a state to a steady speed. The acceleration rises to a peak, stays there,
 * and falls to 0. Its limit must be finite.
 */
export class SpeedChange {
  /** Until the speed is steady. */
  readonly seconds: number;
  readonly endPosition: number;
  readonly #from: MotionState;
  readonly #goal: number;
  readonly #peak: number;
  readonly #riseS: number;
  readonly #fallS: number;

  constructor(from: MotionState, goal: number, { maxAcceleration, maxJerk }: MotionLimits) {
    const { position, speed, acceleration } = from;
    const change = goal - speed;
    // Bringing the acceleration to 0 changes the speed by itself, perhaps by more than is wanted.
    const beyond = change - (acceleration * Math.abs(acceleration)) / (2 * maxJerk);
    const sign = beyond < 0 ? -1 : 1;
    const reachable =
      maxJerk === Infinity
        ? Infinity
        : Math.sqrt(Math.max(0, maxJerk * sign * change + (acceleration * acceleration) / 2));
    const peak = sign * Math.min(maxAcceleration, reachable);
    const riseS = Math.abs(peak - acceleration) / maxJerk;
    const fallS = Math.abs(peak) / maxJerk;
    const risen = ((acceleration + peak) * riseS) / 2;
    const holdS = peak === 0 ? 0 : Math.max(0, (change - risen) / peak - fallS / 2);
    this.seconds = riseS + holdS + fallS;
    this.endPosition =
      position +
      riseS * (speed + (riseS * (2 * acceleration + peak)) / 6) +
      holdS * (speed + risen + (peak * holdS) / 2) +
      fallS * (goal - (peak * fallS) / 6);
    this.#from = from;
    this.#goal = goal;
    this.#peak = peak;
    this.#riseS = riseS;
    this.#fallS = fallS;
  }

  /** The times at which the jerk changes. */
  get corners(): number[] {
    return [this.#riseS, this.seconds - this.#fallS, this.seconds];
  }

  /** Whether a change to rest has to reverse, because it began by slowing too hard. */
  get turnsRound(): boolean {
    return this.#from.speed * this.#peak > 0;
  }

  /** After the change, it goes on at the steady speed. */
  at(seconds: number): MotionState {
    const left = this.seconds - seconds;
    if (left <= this.#fallS) {
      // The fall is counted back from the end, so that the end is exact.
      const acceleration = left > 0 ? (this.#peak * left) / this.#fallS : 0;
      return {
        position: this.endPosition - left * (this.#goal - (acceleration * left) / 6),
        speed: this.#goal - (acceleration * left) / 2,
        acceleration,
      };
    }
    const from = this.#from;
    const riseS = Math.min(seconds, this.#riseS);
    const holdS = seconds - riseS;
    const acceleration =
      seconds < this.#riseS
        ? from.acceleration + ((this.#peak - from.acceleration) * seconds) / this.#riseS
        : this.#peak;
    const speed = from.speed + ((from.acceleration + acceleration) * riseS) / 2;
    return {
      position:
        from.position +
        riseS * (from.speed + (riseS * (2 * from.acceleration + acceleration)) / 6) +
        holdS * (speed + (acceleration * holdS) / 2),
      speed: speed + acceleration * holdS,
      acceleration,
    };
  }
}
