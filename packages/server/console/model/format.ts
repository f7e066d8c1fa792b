import type { ApiValue, ApiVariableValue } from "./wire.js";

const UNIT_SIGNS = new Map([
  ["deg", "°"],
  ["degC", "°C"],
]);

/** Less than a hundredth of these is only the noise of arithmetic. */
const COARSE_UNITS = ["deg", "°", "mm"];

/** Short enough to read while it changes. Outside coarse units, never 0 for what is not. */
export function formatNumber(value: number, unit = ""): string {
  if (COARSE_UNITS.includes(unit) && Math.abs(value) < 1)
    return value.toFixed(2).replace("-0.00", "0.00");
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return value.toExponential(2);
  if (size !== 0 && size < 1) return value.toFixed(size < 0.1 ? 4 : 3);
  return value.toFixed(size < 1000 ? 2 : 1);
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
      if (value.double === null) return "not finite";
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

export function formatTime(epochMs: number): string {
  return new Date(epochMs).toLocaleTimeString([], { hourCycle: "h23" });
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few of a list that may be very long. */
export function listSome(names: readonly string[], most = 5): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + rest;
}
