import type { ApiValue, ApiVariableValue } from "./wire.js";

const UNIT_SIGNS = new Map([
  ["deg", "°"],
  ["degC", "°C"],
]);

/** Less than a hundredth of these is only the noise of arithmetic. */
const COARSE_UNITS = /^(deg|°|mm|rpm|%|degC|°C)(\/s)?$/;
const COUNTING_UNITS = ["", "steps", "ticks", "counts"];
/** No instrument resolves less, in any unit. A value that decays towards 0 soon gets here. */
export const LEAST_VALUE = 1e-24;

/** Short enough to read while it changes. A whole number with no unit is taken for a count. */
export function formatNumber(given: number, unit = ""): string {
  const value = Math.abs(given) < LEAST_VALUE ? 0 : given;
  if (COUNTING_UNITS.includes(unit) && Number.isSafeInteger(value)) return String(value);
  const size = Math.abs(value);
  if (COARSE_UNITS.test(unit) && size < 1) return value.toFixed(2).replace("-0.00", "0.00");
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return value.toExponential(2);
  if (size !== 0 && size < 1) return value.toFixed(size < 0.1 ? 4 : 3);
  return value.toFixed(size < 1000 ? 2 : 1);
}

/** The least range of values that is worth the height of a plot. */
export function leastSpanOf(unit: string): number {
  return COARSE_UNITS.test(unit) ? 0.1 : 0;
}

export function formatUnit(unit: string | undefined): string {
  return UNIT_SIGNS.get(unit ?? "") ?? unit ?? "";
}

/** With `exact`, a double keeps all its digits. */
export function formatValue(
  value: ApiValue | ApiVariableValue,
  { exact = false, unit = "" } = {},
): string {
  switch (value.type) {
    case "double":
      if (value.double === null) return "no number";
      return exact ? String(value.double) : formatNumber(value.double, unit);
    case "int64":
      return String(value.int64);
    case "uint64":
      return String(value.uint64);
    case "bool":
      return String(value.bool);
    case "string":
      return value.string;
    case "bytes":
      if (exact && value.base64) return value.base64;
      return `${"size" in value ? value.size : Math.floor((value.base64.replaceAll("=", "").length * 3) / 4)} bytes`;
    case "transform": {
      const list = (...parts: number[]): string =>
        parts.map((part) => formatNumber(part, "mm")).join(", ");
      return `(${list(value.x, value.y, value.z)}) mm, q (${list(value.qw, value.qx, value.qy, value.qz)})`;
    }
    case "image":
      return value.width ? `${value.format} ${value.width} × ${value.height ?? "?"}` : value.format;
    case "list":
      return `list of ${value.items.length}`;
    case "map":
      return `map of ${value.entries.length}`;
    case "unknown":
      return "—";
  }
}

export function formatDuration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
}

/** With its date, unless that is today's. */
export function formatTime(epochMs: number): string {
  const moment = new Date(epochMs);
  const time = moment.toLocaleTimeString([], { hourCycle: "h23" });
  if (moment.toDateString() === new Date().toDateString()) return time;
  return `${moment.toLocaleDateString([], { dateStyle: "medium" })} ${time}`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few of a list that may be very long. */
export function listSome(names: readonly string[], most = 5): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + rest;
}
