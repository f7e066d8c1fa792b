import type { ParameterValue } from "./model.js";

/**
 * Writes a value as JSON text, keeping 64-bit integers exact.
 *
 * @example
 * ```ts
 * import { formatValue } from "bowler-sdk/vloop";
 *
 * formatValue([1n, 9007199254740993n]); // "[1,9007199254740993]"
 * ```
 */
export function formatValue(value: ParameterValue): string {
  if (typeof value === "object") return `[${value.map(formatValue).join(",")}]`;
  if (Object.is(value, -0)) return "-0.0";
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
