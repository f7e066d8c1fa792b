import type { Joint } from "./joint.js";

/** In degrees or millimetres. */
const ARRIVED_WITHIN = 0.5;
const STILL_WITHIN = 0.1;
const STILL_FOR_MS = 500;

/** Tells whether a measured joint is still on its way. One that sags or is blocked comes to rest short of its target. */
export class Arrival {
  readonly #joint: Pick<Joint, "measured" | "target">;
  #last: { readonly measured: number; readonly target: number; readonly at: number } | undefined;

  constructor(joint: Pick<Joint, "measured" | "target">) {
    this.#joint = joint;
  }

  isPending(now: number): boolean {
    const { measured, target } = this.#joint;
    if (
      measured === undefined ||
      target === undefined ||
      Math.abs(measured - target) <= ARRIVED_WITHIN
    ) {
      this.#last = undefined;
      return false;
    }
    if (this.#last?.target !== target || Math.abs(measured - this.#last.measured) > STILL_WITHIN) {
      this.#last = { measured, target, at: now };
    }
    return now - this.#last.at < STILL_FOR_MS;
  }
}
