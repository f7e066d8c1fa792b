import { stringifyExact, toBase64 } from "../../base/json/exact-json.js";
import type { Sample } from "./types.js";

/** How each format begins, and writes one sample. */
export const FORMATS = {
  csv: { head: "time,source,type,value,quality\r\n", line: csvLine },
  jsonl: { head: "", line: jsonLine },
} as const;

/** ISO 8601 in UTC, to the microsecond. */
function timeText(ms: number): string {
  const micros = String(Math.floor((ms % 1) * 1000)).padStart(3, "0");
  return `${new Date(Math.floor(ms)).toISOString().slice(0, -1)}${micros}Z`;
}

function jsonLine({ time, source, type, value, quality, metadata }: Sample): string {
  return `${stringifyExact({ time: timeText(time), source, type, value: value ?? null, quality, metadata })}\n`;
}

function csvLine({ time, source, type, value, quality }: Sample): string {
  return `${timeText(time)},${textCell(source)},${type},${valueCell(value)},${quality ?? ""}\r\n`;
}

function valueCell(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value === "string") return textCell(value);
  if (typeof value === "number" && !Number.isFinite(value)) return textCell(String(value));
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean")
    return String(value);
  return textCell(value instanceof Uint8Array ? toBase64(value) : stringifyExact(value));
}

/** Text that a spreadsheet would run as a formula, or turn into a number, date or truth value. */
const NOT_PLAINLY_TEXT =
  /^[^\p{L}[{]|^(true|false)\s*$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d[\d\W]*$/iu;

function textCell(text: string): string {
  return quoted(NOT_PLAINLY_TEXT.test(text) ? `'${text}` : text);
}

/** A source's name is left as it is, even with a digit first, unless it could be run or converted. */
export function headerCell(name: string): string {
  return /^\w.*\/.*\p{L}/su.test(name) ? quoted(name) : textCell(name);
}

/** Empty unless the value is good, so that a column of numbers has nothing but numbers. */
export function wideCell({ value, quality = "OK" }: Sample): string {
  if (quality !== "OK") return "";
  if (typeof value === "string") return textCell(value);
  if (typeof value === "boolean") return value ? "1" : "0";
  const isNumber =
    typeof value === "bigint" || (typeof value === "number" && Number.isFinite(value));
  return isNumber ? String(value) : "";
}

function quoted(text: string): string {
  // A semicolon or a tab separates cells in some locales, and what follows must not begin one.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
