import { clamp } from "../../../robot/joint-mapping.js";
import { STARTING_POWER } from "./encoder-check.js";
import { eachSide, STANDING, type Pair } from "./speed-ramp.js";
import type { WheelSample } from "./wheel-meter.js";

/** An older count is too late to regulate by. */
const FRESH_MS = 200;
/**
 * Inertia makes both wheels follow late, and gives that way back when they slow down. To make up
 * for it would overshoot every stop, so a shared delay of up to this is left alone.
 */
const LONGEST_DELAY_SECONDS = 0.15;

export interface RegulatorOptions {
  readonly maxSpeed: number;
  /** The millimetres a second that are added for each millimetre that a wheel is behind. */
  readonly gain: number;
  readonly tickLengths: Pair;
}

/**
 * Gives each wheel the power for its speed, and corrects that by how far the wheel is behind. This
 * is an integral regulator of speed, which needs no speed to be worked out from coarse ticks.
 */
export class SpeedRegulator {
  readonly #options: RegulatorOptions;
  #speeds = STANDING;
  /** How far each wheel is behind, in millimetres. Undefined for one that is not being counted. */
  #lags: Pair<number | undefined> = STANDING;
  /** How far each was meant to roll after its last count was read. */
  #unseen = STANDING;

  constructor(options: RegulatorOptions) {
    this.#options = options;
  }

  /** Takes in what the wheels did in the last `milliseconds`. */
  note(samples: Pair<WheelSample>, milliseconds: number): void {
    const unseen = eachSide((side) => (this.#speeds[side] * samples[side].ageMs) / 1000);
    const lags = eachSide((side) => {
      const { distance, isCounted, ageMs } = samples[side];
      const before = this.#lags[side];
      if (!isCounted || ageMs > FRESH_MS) return undefined;
      if (before === undefined) return this.#delayOf(this.#lags) * this.#speeds[side];
      const meant = this.#unseen[side] + (this.#speeds[side] * milliseconds) / 1000 - unseen[side];
      return before + meant - distance;
    });
    const errors = this.#withoutDelay(lags);
    // What one wheel cannot make up, the other gives up too, so that the curve stays the same.
    const lostSeconds = Math.min(
      Math.max(0, ...eachSide((side) => this.#secondsLost(side, errors[side]))),
      milliseconds / 1000,
    );
    this.#unseen = unseen;
    this.#lags = eachSide((side) => {
      const [lag, error] = [lags[side], errors[side]];
      const kept = this.#bounded(side, error - lostSeconds * this.#speeds[side]);
      return lag === undefined ? undefined : lag - error + kept;
    });
  }

  /** The powers, in percent, for these speeds of the rims. */
  powersFor(speeds: Pair): Pair {
    const { maxSpeed, gain, tickLengths } = this.#options;
    this.#speeds = speeds;
    const errors = this.#withoutDelay(this.#lags);
    return eachSide((side) => {
      const lag = this.#bounded(side, errors[side]);
      // A count is only true to a tick.
      const certain = Math.sign(lag) * Math.max(0, Math.abs(lag) - tickLengths[side]);
      return clamp((100 * (speeds[side] + gain * certain)) / maxSpeed, [-100, 100]);
    });
  }

  #withoutDelay(lags: Pair<number | undefined>): Pair {
    const delay = this.#delayOf(lags);
    return eachSide((side) =>
      lags[side] === undefined ? 0 : lags[side] - delay * this.#speeds[side],
    );
  }

  /** The delay, in seconds, that fits the lags best. */
  #delayOf(lags: Pair<number | undefined>): number {
    const speeds = eachSide((side) => (lags[side] === undefined ? 0 : this.#speeds[side]));
    const [left = 0, right = 0] = lags;
    const fit = (left * speeds[0] + right * speeds[1]) / (speeds[0] ** 2 + speeds[1] ** 2);
    return clamp(fit || 0, [0, LONGEST_DELAY_SECONDS]);
  }

  #secondsLost(side: 0 | 1, lag: number): number {
    const speed = this.#speeds[side];
    return speed === 0 ? 0 : (lag - this.#bounded(side, lag)) / speed;
  }

  /**
   * The part of a lag that may be corrected: by no more than `STARTING_POWER`, not beyond full
   * power, and never by turning a motor against its command. The rest is forgotten.
   */
  #bounded(side: 0 | 1, lag: number): number {
    const { maxSpeed, gain, tickLengths } = this.#options;
    const direction = Math.sign(this.#speeds[side]);
    const speed = Math.abs(this.#speeds[side]);
    const most = (room: number): number =>
      tickLengths[side] + Math.min(room, (STARTING_POWER / 100) * maxSpeed) / gain;
    return direction * clamp(direction * lag, [-most(speed), most(maxSpeed - speed)]);
  }
}
