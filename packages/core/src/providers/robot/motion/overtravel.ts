import { clamp, type Range } from "../../../robot/joint-mapping.js";

/** In degrees or millimetres. A loop that holds a joint at its limit strays a little past it. */
const TOLERANCE = 1;
/**
 * This allows the first overrun and one attempt to return. Each further attempt would drive the
 * joint further out.
 */
const MAX_OVERRUNS = 2;

/**
 * Detects a joint that is being driven further past its limits. One that starts outside them may
 * move back.
 */
export class Overtravel {
  readonly #limits: Range;
  #leastExcess = 0;
  /** The number of overruns since the joint was last within its limits. */
  #overruns = 0;

  constructor(limits: Range) {
    this.#limits = limits;
  }

  /**
   * Call it when an idle joint gets a target, since the joint may have coasted or been moved by
   * hand.
   */
  beginAt(position: number | undefined): void {
    this.#leastExcess = position === undefined ? 0 : this.#excessAt(position);
  }

  isOverrunAt(position: number): boolean {
    const excess = this.#excessAt(position);
    if (excess === 0) this.#overruns = 0;
    this.#leastExcess = Math.min(this.#leastExcess, excess);
    if (excess <= this.#leastExcess + TOLERANCE) return false;
    this.#overruns++;
    return true;
  }

  isLockedOutAt(position: number): boolean {
    return this.#overruns >= MAX_OVERRUNS && this.#excessAt(position) !== 0;
  }

  #excessAt(position: number): number {
    return Math.abs(position - clamp(position, this.#limits));
  }
}
