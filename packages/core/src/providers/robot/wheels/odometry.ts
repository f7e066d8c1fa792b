import { randomUUID } from "node:crypto";
import type { Pose, WheelsDescription } from "@bowler-sdk/plugins";
import { roll } from "@bowler-sdk/plugins/geometry";
import { eachSide, type Pair } from "./speed-ramp.js";
import type { WheelSample } from "./wheel-meter.js";

const NOTHING = [undefined, undefined] as const;

/** What the travel since the pose was last set is known from. */
export type OdometrySource = "encoders" | "commands" | "mixed";

/** Adds up the wheels' travel to a pose, and knows how well founded that is. */
export class Odometry {
  /** Changes whenever travel may have gone unseen, and differs from that of any earlier process. */
  origin = randomUUID();
  readonly #wheels: WheelsDescription;
  readonly #hasEncoder: Pair<boolean>;
  #pose: Pose;
  /** Travel that waits for the other wheel's next count, without which it would look like a turn. */
  #waiting: Pair<number | undefined> = NOTHING;
  #hasGap = false;
  #wasDoubted = false;

  constructor(start: Pose, wheels: WheelsDescription, hasEncoder: Pair<boolean>) {
    this.#pose = start;
    this.#wheels = wheels;
    this.#hasEncoder = hasEncoder;
  }

  get source(): OdometrySource {
    if (!this.#hasEncoder.includes(true)) return "commands";
    return this.#hasGap || this.#hasEncoder.includes(false) ? "mixed" : "encoders";
  }

  /** Whether the pose after these samples rests on a guess in place of an encoder. */
  isFaulty(samples: Pair<WheelSample>): boolean {
    return this.#wasDoubted || this.#lostCounts(samples);
  }

  /** The pose that `add` would lead to. */
  poseAfter(samples: Pair<WheelSample>): Pose {
    const [left, right] = this.#travel(samples);
    if (left === undefined || right === undefined) return this.#pose;
    return roll(this.#pose, this.#wheels, left, right);
  }

  add(samples: Pair<WheelSample>): void {
    const travel = this.#travel(samples);
    this.#pose = this.poseAfter(samples);
    this.#waiting = travel.includes(undefined) ? travel : NOTHING;
    if (this.#lostCounts(samples)) this.noteGap();
    // A new origin would disarm the body, and a script could not back away from what blocks it.
    if (samples.some(({ isDoubted }) => isDoubted)) this.#wasDoubted = this.#hasGap = true;
  }

  noteGap(): void {
    this.#hasGap = true;
    this.origin = randomUUID();
  }

  set(pose: Pose): void {
    this.#pose = pose;
    this.#waiting = NOTHING;
    this.#wasDoubted = this.#hasGap = false;
  }

  #lostCounts(samples: Pair<WheelSample>): boolean {
    return samples.some(
      ({ isCounted, isDoubted }, side) => this.#hasEncoder[side] && !isCounted && !isDoubted,
    );
  }

  #travel(samples: Pair<WheelSample>): Pair<number | undefined> {
    return eachSide((side) => {
      const { distance, isNew } = samples[side];
      return isNew || distance !== 0 ? (this.#waiting[side] ?? 0) + distance : this.#waiting[side];
    });
  }
}
