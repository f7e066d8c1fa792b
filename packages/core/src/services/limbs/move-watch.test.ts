import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { deferred } from "../../base/deferred.js";
import { MoveWatch } from "./move-watch.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function limb() {
  const reads = [];
  const refresh = vi.fn(async () => {});
  const readNow = () => reads[reads.push(deferred()) - 1].promise;
  const watch = new MoveWatch({}, { readNow, refresh });
  return {
    reads,
    refresh,
    endOf: (id, ...signals) =>
      watch.until(
        ({ history }) => history.find((move) => move.id === id)?.state !== "moving",
        signals,
      ),
    async answer(...states) {
      const value = JSON.stringify(states.map((state, index) => ({ id: index + 1, state })));
      reads.at(-1).resolve([{ signalId: "move_history", value: { value } }]);
      await vi.advanceTimersByTimeAsync(5);
    },
  };
}

it("has one read out however many wait and however slow it is, and none afterwards", async () => {
  const { reads, refresh, endOf, answer } = limb();
  const waits = [endOf(1), endOf(1), endOf(1)];
  await vi.advanceTimersByTimeAsync(1000);
  expect(reads).toHaveLength(1);
  await answer("moving");
  await answer("moving");
  expect([reads.length, refresh.mock.calls.length]).toEqual([3, 0]);
  await answer("arrived");
  await Promise.all(waits);
  await vi.advanceTimersByTimeAsync(1000);
  expect([reads.length, refresh.mock.calls.length]).toEqual([3, 1]);
});

it("does not judge a move by a read that was sent before it began", async () => {
  const { endOf, answer } = limb();
  const [, second] = [endOf(1), endOf(2)];
  await answer("superseded");
  await answer("superseded", "arrived");
  expect((await second).history.at(-1)).toEqual({ id: 2, state: "arrived" });
});

it("stops reading when the last waiter leaves", async () => {
  const { reads, endOf, answer } = limb();
  const leave = new AbortController();
  const wait = endOf(1, leave.signal);
  leave.abort(new Error("gone"));
  await expect(wait).rejects.toThrow("gone");
  await answer("moving");
  await vi.advanceTimersByTimeAsync(1000);
  expect(reads).toHaveLength(1);
});
