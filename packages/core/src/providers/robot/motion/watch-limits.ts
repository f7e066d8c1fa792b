import { every } from "../../../base/clock.js";
import { messageOf } from "../../../base/errors.js";
import type { LoadContext } from "../drive.js";
import type { Joint } from "./joint.js";

const WATCH_MS = 10;

export interface WatchOptions extends Pick<LoadContext, "clock" | "log"> {
  makeSafe(): Promise<void>;
}

/**
 * Makes the robot safe when a loop's motor drives a joint past its limits, without waiting for the
 * loop's next tick. Returns the function that ends the watch.
 */
export function watchLimits(joints: readonly Joint[], options: WatchOptions): () => void {
  const { clock, log } = options;
  const watched = joints.filter(({ canOvertravel }) => canOvertravel);
  if (watched.length === 0) return () => undefined;
  return every(clock, WATCH_MS, () => {
    for (const joint of watched) {
      const fault = joint.findOvertravel();
      if (!fault) continue;
      options.makeSafe().catch((error: unknown) => {
        log("error", `the robot could not be made safe: ${messageOf(error)}`);
      });
      // This must follow `makeSafe`, which clears the fault.
      joint.fault = fault;
      log("error", fault.message);
    }
  });
}
