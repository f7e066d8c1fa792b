import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { checkOptionKeys, checkSignal, type OptionKeys } from "../../base/option-keys.js";
import type { Question } from "./messages.js";
import type { HistoryQuery } from "./types.js";

const KEYS: OptionKeys<HistoryQuery> = {
  sources: true,
  from: true,
  to: true,
  points: true,
  signal: true,
};
const DEFAULT_SPAN_MS = 3_600_000;
const DEFAULT_POINTS = 500;
const MAX_POINTS = 10_000;

export function questionOf(query: HistoryQuery, now: number): Question {
  checkOptionKeys("history.query", query, KEYS);
  checkSignal(query.signal);
  const { sources = [], points = DEFAULT_POINTS } = query;
  if (!Array.isArray(sources) || !sources.every((name) => typeof name === "string"))
    throw refusal("sources", "a list of names", sources);
  if (!Number.isInteger(points) || points < 1 || points > MAX_POINTS)
    throw refusal("points", `a whole number from 1 to ${MAX_POINTS}`, points);
  const end = timeOf("to", query.to) ?? Infinity;
  const to = Math.min(end, now);
  const from = timeOf("from", query.from) ?? Math.max(0, to - DEFAULT_SPAN_MS);
  if (from >= end) {
    const [first, second] = [from, end].map((time) => new Date(time).toISOString());
    throw new BowlerError("INVALID_ARGUMENT", `from (${first}) must be before to (${second})`);
  }
  // A span that is yet to come has no buckets.
  return { sources, from, to: Math.max(from, to), includesEnd: end >= now, points };
}

function timeOf(name: string, given: Date | number | undefined): number | undefined {
  if (given === undefined) return undefined;
  const time = typeof given === "number" || given instanceof Date ? new Date(given).getTime() : NaN;
  if (time >= 0) return time;
  throw refusal(name, "a Date, or milliseconds since the Unix epoch, from 1970 on", given);
}

function refusal(name: string, expected: string, found: unknown): BowlerError {
  return new BowlerError(
    "INVALID_ARGUMENT",
    `${name} must be ${expected}, found ${describeFound(found)}`,
  );
}
