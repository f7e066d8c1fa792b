import { clamp, type Range } from "../../../robot/joint-mapping.js";
import type { MotionLimits, MotionState, Profile } from "../../../robot/trajectory/types.js";
import type { Joint } from "./joint.js";
import type { Extra } from "./motion-limits.js";

/** Sums of milliseconds are not exact, and a timer set for the end must find the move over. */
const SLACK_MS = 1e-6;

/** What one joint is to do. */
export interface Course {
  readonly profile: Profile;
  readonly limits: MotionLimits;
}

export type Courses = ReadonlyMap<Joint, Course>;

/** A move that has been worked out from where the joints will be when it begins. */
export interface MovePlan {
  readonly durationMs: number;
  readonly courses: Courses;
  /** Those whose start is unknown. Their actuators go straight to the target. */
  readonly jumping: readonly Joint[];
  /** A way to rest that stays on the move's path, if there is one from this time on. */
  brakingAt?(elapsedMs: number): Courses | undefined;
}

export interface TrackOptions extends Course {
  readonly startsAt: number;
  /** What the joint follows until then. */
  readonly before?: Track;
  /** Absent while the joint is braking. */
  readonly plan?: MovePlan;
  readonly extra?: Extra;
}

/** One joint's course, placed in time. */
export class Track {
  readonly limits: MotionLimits;
  readonly startsAt: number;
  readonly endsAt: number;
  readonly plan: MovePlan | undefined;
  readonly extra: Extra | undefined;
  readonly #profile: Profile;
  readonly #range: Range;
  #before: Track | undefined;

  constructor(joint: Joint, { profile, limits, startsAt, before, plan, extra }: TrackOptions) {
    this.limits = limits;
    this.startsAt = startsAt;
    this.endsAt = startsAt + 1000 * profile.seconds;
    this.plan = plan;
    this.extra = extra;
    this.#profile = profile;
    this.#before = before;
    const { position } = profile.at(0);
    this.#range = [Math.min(joint.limits[0], position), Math.max(joint.limits[1], position)];
  }

  isOverAt(time: number): boolean {
    return time >= this.endsAt - SLACK_MS;
  }

  /** It is never further beyond the joint's limits than where it started, whatever the rounding. */
  stateAt(time: number): MotionState {
    if (this.#before && time < this.startsAt) return this.#before.stateAt(time);
    const elapsed = Math.max(0, time - this.startsAt) / 1000;
    const state = this.#profile.at(this.isOverAt(time) ? this.#profile.seconds : elapsed);
    return { ...state, position: clamp(state.position, this.#range) };
  }

  /** Lets go of earlier tracks, which a stream of moves would otherwise pile up. */
  forgetBefore(now: number): this {
    if (now >= this.startsAt) this.#before = undefined;
    else this.#before?.forgetBefore(now);
    return this;
  }
}
