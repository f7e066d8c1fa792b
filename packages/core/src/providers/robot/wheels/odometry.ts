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

  constructor(start: Pose, wheels: WheelsDescription, hasEncoder: Pair<boolean>) {
    this.#pose = start;
    this.#wheels = wheels;
    this.#hasEncoder = hasEncoder;
  }

  get source(): OdometrySource {
    if (!this.#hasEncoder.includes(true)) return "commands";
    return this.#hasGap || this.#hasEncoder.includes(false) ? "mixed" : "encoders";
  }

  /** Whether an encoder failed to give one of these samples. */
  isGap(samples: Pair<WheelSample>): boolean {
    return eachSide((side) => this.#hasEncoder[side] && !samples[side].isCounted).includes(true);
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
    if (this.isGap(samples)) this.noteGap();
  }

  noteGap(): void {
    this.#hasGap = true;
    this.origin = randomUUID();
  }

  set(pose: Pose): void {
    this.#pose = pose;
    this.#waiting = NOTHING;
    this.#hasGap = false;
  }

  #travel(samples: Pair<WheelSample>): Pair<number | undefined> {
    return eachSide((side) => {
      const { distance, isNew } = samples[side];
      return isNew || distance !== 0 ? (this.#waiting[side] ?? 0) + distance : this.#waiting[side];
    });
  }
}
