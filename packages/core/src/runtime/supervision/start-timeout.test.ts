import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { systemClock } from "../../base/clock.js";
import { deferred } from "../../base/deferred.js";
import { StartTimeout } from "./start-timeout.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("a start's limit is wound back by progress, and held while a person is asked", async () => {
  const startTimeout = new StartTimeout(systemClock);
  const expired = vi.fn();
  startTimeout
    .limit(deferred().promise, "it was not ready", "ready_timeout_ms", 1000)
    .catch(expired);
  for (let step = 0; step < 5; step++) {
    await vi.advanceTimersByTimeAsync(900);
    startTimeout.noteProgress();
  }
  const answer = deferred();
  void startTimeout.pauseFor(answer.promise);
  await vi.advanceTimersByTimeAsync(3_600_000);
  answer.resolve();
  await vi.advanceTimersByTimeAsync(990);
  expect(expired).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(20);
  expect(expired).toHaveBeenCalledWith(expect.objectContaining({ code: "START_TIMEOUT" }));
});
