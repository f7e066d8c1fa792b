import { setTimeout as sleep } from "node:timers/promises";
import { BowlerError, type Runtime } from "bowler-sdk";
import type { LimbDescription } from "bowler-sdk/robot";
import { retryIfLate } from "./retry.js";

/** Degrees, by joint. */
export type Pose = Record<string, number>;

export const STEP_MS = 20;
/** Degrees a second, until the arm has reached the pose that it is to follow. */
const APPROACH_SPEED = 60;
const NEAR_DEGREES = 3;

/** Where a limb's joints are. It throws if one is unknown, since a guess would move the follower. */
export function poseOf(runtime: Runtime, handle: string, { links }: LimbDescription): Pose {
  return Object.fromEntries(
    links.map(({ name }) => {
      const reading = runtime.state.signal(handle, name);
      if (reading?.quality === "STALE")
        throw new BowlerError("JOINT_NOT_MEASURED", `${handle}/${name} has no fresh reading`);
      if (reading?.quality !== "OK") throw new Error(`${handle}/${name} cannot be read`);
      return [name, Number(reading.value)];
    }),
  );
}

/** Takes a limb through a stream of poses. It goes slowly until it has caught up with them. */
export class Follower {
  #hasCaughtUp = false;
  readonly #runtime: Runtime;
  readonly #handle: string;
  readonly #limb: LimbDescription;

  constructor(runtime: Runtime, handle: string, limb: LimbDescription) {
    this.#runtime = runtime;
    this.#handle = handle;
    this.#limb = limb;
  }

  /** Resolves when the arm has reached a pose, which may move meanwhile. */
  async approach(pose: () => Pose): Promise<void> {
    while (!this.#hasCaughtUp) {
      await this.goTo(pose);
      await sleep(STEP_MS);
    }
  }

  /** Takes one step towards a pose, which is asked for anew if the step has to wait. */
  goTo(pose: () => Pose): Promise<void> {
    return retryIfLate(() => this.#step(pose()));
  }

  async #step(pose: Pose): Promise<void> {
    const present = poseOf(this.#runtime, this.#handle, this.#limb);
    const target: Pose = {};
    let gap = 0;
    for (const { name, limits: [low, high] = [-Infinity, Infinity] } of this.#limb.links) {
      const [from, to] = [present[name], pose[name]];
      if (from === undefined || to === undefined) continue;
      // A hand can push the leader past the limits.
      target[name] = Math.min(Math.max(to, low), high);
      gap = Math.max(gap, Math.abs(target[name] - from));
    }
    this.#hasCaughtUp ||= gap < NEAR_DEGREES;
    const duration_ms = this.#hasCaughtUp ? STEP_MS : (1000 * gap) / APPROACH_SPEED;
    await this.#runtime.call(this.#handle, "set_joints", { ...target, duration_ms });
  }
}
