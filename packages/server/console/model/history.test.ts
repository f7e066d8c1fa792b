import { beforeEach, expect, it } from "vitest";
import { record, restate, traceBetween, traceOnly } from "./history.js";

beforeEach(() => [[], ["k"]].forEach(traceOnly));

it("draws a change that came late at its own time", () => {
  record("k", 0, 1);
  for (const now of [100, 500, 1000]) restate("k", now, 1);
  record("k", 700, 2);
  expect(traceBetween("k", 0, 1200)).toEqual({ times: [0, 500, 700, 1200], values: [1, 1, 2, 2] });
});

it("is bounded by age and by count", () => {
  for (let at = 0; at < 100_000; at++) record("k", at, at);
  expect(traceBetween("k", 0, 1e5).times.length).toBeLessThanOrEqual(30_001);
  for (let at = 1e5; at < 1e7; at += 1000) record("k", at, at);
  expect(traceBetween("k", 0, 1e7).times.length).toBeLessThan(1000);
});
