import type { Clock } from "../../base/clock.js";

const CLOCK_STEP_MS = 1000;

/**
 * How far the computer's clock has jumped since it was `aheadMs` ahead of the monotonic one, because
 * it was set or ran on through a sleep. 0 if it has not.
 */
export function clockStep(clock: Clock, aheadMs: number): number {
  const measure = (): number => clock.wall() - clock.now() - aheadMs;
  if (Math.abs(measure()) < CLOCK_STEP_MS) return 0;
  // The process may have been paused between reading the two clocks.
  const step = measure();
  return Math.abs(step) < CLOCK_STEP_MS ? 0 : step;
}
