import type { LinkDescription } from "@bowler-sdk/plugins";
import { TravelEstimate } from "./travel-estimate.js";

/** In degrees or millimetres. */
const ARRIVED_WITHIN = 0.5;
const STILL_WITHIN = 0.1;
/** A servo that bears a load rests a degree or two short of its target. */
const DEFAULT_TOLERANCE = { revolute: 3, tool: 3, prismatic: 0.5 };
const SETTLED_AFTER_MS = 100;
const BLOCKED_AFTER_MS = 500;
/** A joint that trembles is never still, so it is judged once it has come no nearer for this long. */
const JUDGED_AFTER_MS = 5000;

/** `idle` is for a joint that has no target. */
export type Verdict = "pending" | "arrived" | "blocked" | "idle";

/** What is needed of a joint. */
interface Joint {
  readonly link: LinkDescription;
  readonly target: number | undefined;
  readonly measured: number | undefined;
  readonly mustBeMeasured: boolean;
  readonly ageMs: number;
  readonly isStepping: boolean;
}

/** A value, and when it was first seen. */
interface Mark {
  readonly value: number;
  readonly at: number;
}

/** Tells whether a joint has got to its target: by measuring, or else by what its actuator reports
 * and by its speed. */
export class Arrival {
  readonly estimate = new TravelEstimate();
  readonly #joint: Joint;
  #watch: { readonly target: number; still: Mark; nearest: Mark } | undefined;

  constructor(joint: Joint) {
    this.#joint = joint;
  }

  get tolerance(): number {
    const { tolerance, jaw, kind } = this.#joint.link;
    return tolerance ?? DEFAULT_TOLERANCE[jaw?.kind ?? kind];
  }

  /** Gives the joint its full time again, also for the same target. */
  restart(): void {
    this.#watch = undefined;
  }

  verdict(now: number): Verdict {
    const { measured = NaN, target, mustBeMeasured, ageMs, isStepping } = this.#joint;
    if (target === undefined) return "idle";
    if (Number.isNaN(measured) && !mustBeMeasured)
      return this.estimate.isOnItsWay(target, now) || isStepping ? "pending" : "arrived";
    const error = Math.abs(measured - target);
    if (error <= Math.min(ARRIVED_WITHIN, this.tolerance)) {
      this.restart();
      return "arrived";
    }
    const [still, nearest] = [measured, error].map((value) => ({ value, at: now })) as [Mark, Mark];
    const watch = this.#watch?.target === target ? this.#watch : { target, still, nearest };
    this.#watch = watch;
    if (Math.abs(measured - watch.still.value) > STILL_WITHIN) watch.still = still;
    if (error < watch.nearest.value - STILL_WITHIN) watch.nearest = nearest;
    const isNear = error <= this.tolerance;
    // A reading that is not renewed shows no rest.
    const isAtRest = now - ageMs - watch.still.at >= (isNear ? SETTLED_AFTER_MS : BLOCKED_AFTER_MS);
    if (!isAtRest && now - watch.nearest.at < JUDGED_AFTER_MS) return "pending";
    return isNear ? "arrived" : "blocked";
  }

  /** Where the joint is, if it is still well on its way to a target that was sent long before. */
  laggingAt(now: number): number | undefined {
    const { measured = this.estimate.positionAt(now), target } = this.#joint;
    if (measured === undefined || target === undefined) return undefined;
    return Math.abs(measured - target) > this.tolerance && this.verdict(now) === "pending"
      ? measured
      : undefined;
  }
}
