import { expect, it } from "vitest";
import { parseDuration, parseMoment } from "./time-text.js";

it("reads durations, and takes a bare number for seconds", () => {
  const texts = ["500ms", "60s", "60", "5m", "5 min", "1.1h", "1d"];
  expect(texts.map(parseDuration)).toEqual([
    500, 60_000, 60_000, 300_000, 300_000, 3_960_000, 86_400_000,
  ]);
  for (const text of ["", "s", "-1s", "1,5s", "1M", "1h30m"])
    expect(() => parseDuration(text)).toThrow("expected a duration");
});

it.each([
  "2026-05-01T12:00:00Z",
  "2026-05-01t12:00z",
  "2026-05-01 14:00:00.000+02:00",
  "2026-05-01T14:00:00 02:00",
  "2026-05-01T07:00-05",
  "2026-05-01T17:30:00+0530",
])("reads %s", (text) => {
  expect(parseMoment(text, "end").toISOString()).toBe("2026-05-01T12:00:00.000Z");
});

it("takes a date for an edge of that local day", () => {
  const [start, end] = [new Date(2028, 1, 29), new Date(2028, 2, 1)].map(Number);
  const edges = (["start", "last", "end"] as const).map((edge) => parseMoment("2028-02-29", edge));
  expect(edges.map(Number)).toEqual([start, end - 1, end]);
});

it("refuses what does not exist, and what could be read in two ways", () => {
  for (const text of [
    "2026-02-29",
    "2026-04-31T10:00Z",
    "2026-13-01",
    "2026-05-01T25:00",
    "2026-05-01T10:61",
  ])
    expect(() => parseMoment(text, "start")).toThrow("no such date");
  for (const text of ["01/05/2026", "2026-5-1", "May 1", "2026-05"])
    expect(() => parseMoment(text, "start")).toThrow("expected a date such as");
});
