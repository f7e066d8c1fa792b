/** A motor may not overcome its friction with less power than this, in percent. */
export const STARTING_POWER = 30;

const PATIENCE_MS = 400;
/** An encoder with one dead channel steps back and forth by one tick. */
const PROGRESS_TICKS = 2;
/** An encoder that counts backwards seems right for as long as its wheel takes to reverse. */
const PROOF_MS = 200;

/** What a wheel did between two readings. Distances are in ticks, and forward is positive. */
export interface Interval {
  readonly milliseconds: number;
  readonly power: number;
  readonly expected: number;
  readonly counted: number;
}

/** Notices an encoder that does not follow its motor, and that it does so again. */
export class EncoderCheck {
  /** What is wrong, while the encoder is not believed. */
  doubt: string | undefined;
  /** These three are since the last progress. */
  #pushedMs = 0;
  #expected = 0;
  #counted = 0;
  /** In the motor's direction, since the count last went the other way, and how long that took. */
  #progress = 0;
  #progressMs = 0;

  note({ milliseconds, power, expected, counted }: Interval): void {
    const along = counted * Math.sign(power);
    if (power === 0) return;
    this.#progress = along < 0 ? 0 : this.#progress + along;
    this.#progressMs = this.#progress > 0 ? this.#progressMs + milliseconds : 0;
    const isProven = this.doubt === undefined || (along > 0 && this.#progressMs >= PROOF_MS);
    if (this.#progress >= PROGRESS_TICKS && isProven) return this.reset();
    if (Math.abs(power) < STARTING_POWER || this.doubt !== undefined) return;
    this.#pushedMs += milliseconds;
    this.#expected += Math.abs(expected);
    this.#counted += along;
    if (this.#pushedMs < PATIENCE_MS || this.#expected < 3 * PROGRESS_TICKS) return;
    this.doubt =
      this.#counted <= -PROGRESS_TICKS
        ? "it counts against its motor; if it always does, change the sign of ticks_per_turn"
        : "it does not count while its motor runs; the wheel is blocked, or the encoder is dead";
  }

  reset(): void {
    this.doubt = undefined;
    this.#pushedMs = this.#expected = this.#counted = this.#progress = this.#progressMs = 0;
  }
}
