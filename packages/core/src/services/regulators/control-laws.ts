// The arithmetic of regulation. It has no clock and makes no call.
import type { PidConfig } from "../../model/config/regulators-section.js";

/** What a law is given at each step. A change is a new object. */
export interface Tuning extends Partial<PidConfig> {
  readonly setpoint: number;
  readonly band?: number;
}

/** What an output can do. `sign` is 1 if more of it raises the input, and -1 if it lowers it. */
export interface Actuator {
  readonly min: number;
  readonly max: number;
  readonly sign: 1 | -1;
}

export interface ControlLaw {
  /** In units of the output. Only a PID has one. */
  integral?: number;
  /** Starts afresh. With `output`, the first step gives just that. */
  reset(output?: number): void;
  /** Says that steps are being left out, and that the output is safe meanwhile. */
  interrupt(): void;
  /** The output for `input`, `seconds` after the step before. */
  step(tuning: Tuning, input: number, seconds: number): number;
}

/** A PID in parallel form, with the derivative taken of the input alone. */
export class Pid implements ControlLaw {
  integral = 0;
  readonly #actuator: Actuator;
  #last: { readonly tuning: Tuning; readonly input: number } | undefined;
  /** Of the input, filtered, for each second. */
  #rate = 0;
  #firstOutput: number | undefined;

  constructor(actuator: Actuator) {
    this.#actuator = actuator;
    this.reset();
  }

  reset(output?: number): void {
    this.integral = this.#limit(0);
    this.#firstOutput = output;
    this.interrupt();
  }

  interrupt(): void {
    this.#last = undefined;
    this.#rate = 0;
  }

  step(tuning: Tuning, input: number, seconds: number): number {
    const { min, max, sign } = this.#actuator;
    const { setpoint, ki = 0 } = tuning;
    const last = this.#last;
    this.#last = { tuning, input };
    if (last && seconds > 0) this.#filterRate(tuning, (input - last.input) / seconds, seconds);
    const direct = this.#direct(tuning, setpoint, input);

    if (this.#firstOutput !== undefined) this.integral = this.#firstOutput - direct;
    this.#firstOutput = undefined;
    // With no integral action, nothing would ever work the difference off again.
    if (last && last.tuning !== tuning && ki > 0) this.#absorbChange(last.tuning, tuning, input);

    // The integral grows only as far as takes the output to its limit.
    const grown = this.integral + sign * ki * (setpoint - input) * seconds;
    const lowest = Math.min(this.integral, min - direct);
    const highest = Math.max(this.integral, max - direct);
    this.integral = Math.min(Math.max(grown, lowest), highest);
    return this.#limit(direct + this.integral);
  }

  /** The proportional and the derivative part. */
  #direct({ kp = 0, kd = 0 }: Tuning, setpoint: number, input: number): number {
    return this.#actuator.sign * (kp * (setpoint - input) - kd * this.#rate);
  }

  #filterRate({ kp = 0, kd = 0, filter_ms }: Tuning, rate: number, seconds: number): void {
    const usual = kp > 0 ? kd / kp / 10 : seconds;
    const lag = filter_ms === undefined ? usual : filter_ms / 1000;
    this.#rate += ((rate - this.#rate) * seconds) / (lag + seconds);
  }

  /** Moves the integral so that the output is what the gains before would have given. */
  #absorbChange(before: Tuning, after: Tuning, input: number): void {
    const { setpoint, setpoint_weight: weight = 1 } = after;
    const felt = setpoint - (1 - weight) * (setpoint - before.setpoint);
    const wanted = this.#limit(this.#direct(before, felt, input) + this.integral);
    const direct = this.#direct(after, setpoint, input);
    if (this.#limit(direct + this.integral) !== wanted) this.integral = wanted - direct;
  }

  #limit(output: number): number {
    return Math.min(Math.max(output, this.#actuator.min), this.#actuator.max);
  }
}

/** Fully on beyond one edge of the band, and off beyond the other. It begins off. */
export class OnOff implements ControlLaw {
  readonly #actuator: Actuator;
  #isOn = false;

  constructor(actuator: Actuator) {
    this.#actuator = actuator;
  }

  reset(): void {
    this.interrupt();
  }

  interrupt(): void {
    this.#isOn = false;
  }

  step({ setpoint, band = 0 }: Tuning, input: number): number {
    const { min, max, sign } = this.#actuator;
    const error = sign * (setpoint - input);
    if (error > band / 2) this.#isOn = true;
    else if (error <= -band / 2) this.#isOn = false;
    return this.#isOn ? max : min;
  }
}
