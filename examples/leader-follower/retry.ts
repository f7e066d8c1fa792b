import { setTimeout as sleep } from "node:timers/promises";
import { isBowlerError } from "bowler-sdk";

const GIVE_UP_AFTER_MS = 2000;
const RETRY_MS = 20;
/** What a late reply causes. A stop or a lost servo has another code, and ends the motion. */
const OF_LATE_REPLIES = new Set(["JOINT_NOT_MEASURED", "DRIVER_FAILED"]);

/** Tries a step again for a while if the servos were late, which a busy computer can cause. */
export async function retryIfLate(step: () => Promise<unknown>): Promise<void> {
  let deadline: number | undefined;
  for (;;) {
    try {
      await step();
      return;
    } catch (error) {
      deadline ??= performance.now() + GIVE_UP_AFTER_MS;
      const wasLate = isBowlerError(error) && OF_LATE_REPLIES.has(error.code);
      if (!wasLate || performance.now() > deadline) throw error;
    }
    await sleep(RETRY_MS);
  }
}
