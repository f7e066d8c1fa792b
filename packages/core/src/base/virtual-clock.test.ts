import { expect, it } from "vitest";
import { every } from "./clock.js";
import { VirtualClock } from "./virtual-clock.js";

function withTimers(delays: number[], options = {}) {
  const clock = new VirtualClock(options);
  const fired = [];
  const cancels = delays.map((delay, index) =>
    clock.setTimer(delay, () => fired.push([index, clock.now()])),
  );
  return { clock, fired, cancels };
}

it("fires each timer at its own time, and equal ones in the order that they were set", async () => {
  const { clock, fired, cancels } = withTimers([30, 10, 10, 20, 0, 51], {
    startMs: -5,
    epochMs: 1000,
  });
  cancels[3]();
  await clock.advance(50);
  expect(fired).toEqual([
    [4, -4],
    [1, 5],
    [2, 5],
    [0, 25],
  ]);
  expect([clock.now(), clock.wall()]).toEqual([45, 1050]);
});

it("lets what a timer began settle, and set its own timers, before the next", async () => {
  const { clock, fired } = withTimers([20]);
  clock.setTimer(
    5,
    () => void Promise.resolve().then(() => clock.setTimer(5, () => fired.push("later"))),
  );
  await clock.advance(20);
  expect(fired).toEqual(["later", [0, 20]]);
});

it("stays where it has got to when the signal aborts", async () => {
  const clock = new VirtualClock();
  const stop = new AbortController();
  every(clock, 10, () => clock.now() === 30 && stop.abort());
  await clock.advance(1000, { signal: stop.signal });
  expect(clock.now()).toBe(30);
});

it("jumps before it fires, and fires neither a timer cancelled nor one set meanwhile", () => {
  const { clock, fired, cancels } = withTimers([10, 20, 101], { minDelayMs: 0 });
  clock.setTimer(15, () => {
    cancels[1]();
    clock.setTimer(0, () => fired.push("set meanwhile"));
  });
  clock.jumpTo(100);
  expect(fired).toEqual([[0, 100]]);
  clock.jumpTo(50);
  expect([clock.now(), fired.at(-1)]).toEqual([100, "set meanwhile"]);
});

it.each([-1, NaN, Infinity, "5"])("refuses to advance by %j", async (ms) => {
  await expect(new VirtualClock().advance(ms)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
});
