import { pause, type Clock } from "../../base/clock.js";
import type { VirtualClock } from "../../base/virtual-clock.js";

const PERIOD_MS = 4;

/** After a stall, simulated time falls behind by all but this, rather than leaping. */
export const MAX_CATCH_UP_MS = 100;

/** Advances `simulated` as `real` goes, as far as the computer can. Returns the function that ends it. */
export function keepPace(simulated: VirtualClock, real: Clock): () => void {
  const ending = new AbortController();
  const { signal } = ending;
  async function follow(): Promise<void> {
    let followedTo = real.now();
    while (!signal.aborted) {
      await pause(real, PERIOD_MS, signal);
      const due = Math.min(real.now() - followedTo, MAX_CATCH_UP_MS);
      followedTo = real.now();
      await simulated.advance(due, { signal });
    }
  }
  void follow();
  return () => ending.abort();
}
