import { expect, it } from "vitest";
import { gapSample } from "./gaps.js";
import { WideTable } from "./wide-table.js";

const T0 = Date.UTC(2026, 4, 1);
const at = (seconds: number) => T0 + 1000 * seconds;
const reading = (seconds, value, quality = "OK") => ({
  source: "p/d/a",
  time: at(seconds),
  value,
  quality,
});
const gap = (seconds, cause) => gapSample(at(seconds), 0, cause);
const clock = (seconds, ahead) => ({
  source: "runtime/clock",
  time: at(seconds),
  value: 1000 * ahead,
});
const other = (seconds) => ({ source: "events/call", time: at(seconds), value: {} });

/** The rows as `second:value`, and the warnings. */
function rowsOf(samples, options = {}) {
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  const columns = [{ source: "p/d/a", unit: "", isDeclared: true }];
  const table = new WideTable(columns, { everyMs: 1000, onWarning, ...options });
  const lines = samples.flatMap((sample) => [...table.take({ ...sample, decode: () => sample })]);
  const rows = [...lines, ...table.finish()].map((line) => {
    const [time, value] = line.trim().split(",");
    return `${(Date.parse(time) - T0) / 1000}:${value}`;
  });
  return [rows.join(" "), ...warnings];
}

it("holds a good value, and has none for a bad one", () => {
  const samples = [
    reading(0.2, 1),
    reading(2, 2),
    reading(2.5, 2, "STALE"),
    reading(3.1, NaN),
    reading(5, true),
  ];
  expect(rowsOf(samples)).toEqual(["1:1 2:2 3: 4: 5:1"]);
});

it("begins a window with the value in force, and counts both its ends", () => {
  const samples = [reading(0, 7), other(100)];
  expect(rowsOf(samples, { from: 10_500, to: 12_500 })).toEqual(["10.5:7 11.5:7 12.5:7"]);
  expect(rowsOf(samples, { from: new Date(at(-30)), everyMs: 60_000 })).toEqual(["30:7 90:7"]);
});

it.each(["not_running", "write_failed", "file_lost", "slow_disk"])(
  "knows nothing after a gap of %s",
  (cause) => {
    expect(rowsOf([reading(0, 1), gap(1.5, cause), other(3), reading(4, 1)])).toEqual([
      "0:1 1:1 2: 3: 4:1",
    ]);
  },
);

it("keeps its values when only images were lost, and drops those of a device that is gone", () => {
  const devices = { source: "runtime/devices", time: at(2.5), value: { providers: [] } };
  expect(rowsOf([reading(0, 1), gap(1, "large_values"), devices, other(3)])).toEqual([
    "0:1 1:1 2:1 3:",
  ]);
  expect(rowsOf([reading(0, 1), devices, reading(3.5, 2), other(4)])).toEqual([
    "0:1 1:1 2:1 3: 4:2",
  ]);
});

it("goes by the computer's clock, with empty rows for a sleep", () => {
  expect(rowsOf([reading(0, 1), other(1.5), clock(1.6, 2), other(3)])).toEqual([
    "0:1 1:1 2: 3: 4:1 5:1",
  ]);
  expect(rowsOf([other(0.5), clock(0.5, 3600), reading(0.5, 1), other(1)])).toEqual(["3601:1"]);
  // The runtime that resumes starts from the clock as it is.
  const resumed = [
    reading(0, 1),
    other(0.5),
    clock(0.5, 2),
    other(1.5),
    gap(1.5, "not_running"),
    reading(5, 2),
  ];
  expect(rowsOf(resumed)).toEqual(["0:1 1: 2: 3:1 4: 5:2"]);
});

it("says so when the clock is set back, or very far ahead", () => {
  expect(rowsOf([reading(0, 1), other(2.5), clock(2.5, -60), other(4)])).toEqual([
    "0:1 1:1 2:1 -57:1 -56:1",
    expect.stringContaining("set back"),
  ]);
  expect(rowsOf([reading(0, 1), other(0.5), clock(0.5, 1e9), other(1)])).toEqual([
    "0:1 1000000001:1",
    expect.stringContaining("rows are left out"),
  ]);
});
