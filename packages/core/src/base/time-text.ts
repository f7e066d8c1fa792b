// Times and durations as people type them.
import { BowlerError, messageOf } from "./errors.js";

const UNIT_MS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|min|m|h|d)?$/;
// In a URL, the plus of an offset that was not escaped arrives as a space.
const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+\- ]\d\d(?::?\d\d)?)?)?$/i;

/** The milliseconds in a text such as `500ms`, `60s` or `1.5h`. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = "s"] = DURATION.exec(text) ?? [];
  // To the microsecond, since 1.1 hours would otherwise not be a whole number.
  const ms = Math.round(Number(amount) * (UNIT_MS[unit] ?? NaN) * 1000) / 1000;
  if (Number.isFinite(ms)) return ms;
  const problem = `expected a duration such as 500ms, 60s, 5m, 2h or 1d, found ${JSON.stringify(text)}`;
  throw new BowlerError("INVALID_ARGUMENT", problem);
}

/**
 * An ISO 8601 date or time, which is local unless it names a zone. A bare date stands for the `edge`
 * of that day: its midnight, its last millisecond, or the midnight after it.
 */
export function parseMoment(text: string, edge: "start" | "last" | "end"): Date {
  const [, day, time, zone = ""] = MOMENT.exec(text) ?? [];
  if (day === undefined) {
    const problem = `expected a date such as 2026-05-01 or a time such as 2026-05-01T12:00:00Z, found ${JSON.stringify(text)}`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
  const offset = zone
    .toUpperCase()
    .replace(" ", "+")
    .replace(/^[+-]\d\d$/, "$&:00");
  const moment = new Date(`${day}T${time ?? "00:00"}${offset}`);
  // A date takes the 30th of February for a day in March.
  if (Number.isNaN(moment.getTime()) || !new Date(day).toISOString().startsWith(day))
    throw new BowlerError("INVALID_ARGUMENT", `there is no such date or time as ${text}`);
  if (time !== undefined || edge === "start") return moment;
  // By the calendar, since a day has 23 or 25 hours when summer time begins or ends.
  moment.setHours(24, 0, 0, 0);
  return edge === "end" ? moment : new Date(moment.getTime() - 1);
}

/** Parses the text of a flag or a parameter, if it was given, with an error that names it. */
export function parseNamed<T>(
  name: string,
  text: string | undefined,
  parse: (text: string) => T,
): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (cause) {
    throw new BowlerError("INVALID_ARGUMENT", `${name}: ${messageOf(cause)}`, { cause });
  }
}
