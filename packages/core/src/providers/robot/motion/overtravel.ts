import { clamp, type Range } from "../../../robot/joint-mapping.js";

/** In degrees or millimetres. A loop that holds a joint at its limit strays a little past it. */
const TOLERANCE = 1;
/** The overrun, and one try to come back. Each further one would take it further out. */
const MAX_OVERRUNS = 2;

/** Tells when a joint is being driven out past its limits. One that begins outside them may come back. */
export class Overtravel {
  readonly #limits: Range;
  #leastExcess = 0;
  /** Since it was last within its limits. */
  #overruns = 0;

  constructor(limits: Range) {
    this.#limits = limits;
  }

  /** For a target after a rest, in which it may have coasted or been moved. */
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

  isBarredAt(position: number): boolean {
    return this.#overruns >= MAX_OVERRUNS && this.#excessAt(position) !== 0;
  }

  #excessAt(position: number): number {
    return Math.abs(position - clamp(position, this.#limits));
  }
}
