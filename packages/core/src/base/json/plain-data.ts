import type { BowlerError } from "../errors.js";
import { isMapping, kindOf } from "../files/document.js";

const MAX_DEPTH = 32;
const SCALARS = new Set(["number", "bigint", "boolean", "string"]);

/** What one use of plain data allows, and how it refuses the rest. */
export interface DataRules {
  readonly takesNull: boolean;
  readonly refusal: (where: string, problem: string) => BowlerError;
  /** What is wrong with a map, once its members have passed. */
  readonly problemOfMap?: (map: Readonly<Record<string, unknown>>) => string | undefined;
}

/**
 * A copy of a user's value that a recording can hold whole. A `Map` becomes a plain object, any other
 * collection a list, an `Error` its message, and a `Date` or the like what its `toJSON` gives.
 */
export function toPlainData(value: unknown, where: string, rules: DataRules, depth = 0): unknown {
  if (SCALARS.has(typeof value) || (value === null && rules.takesNull)) return value;
  const unfit = (what: string): BowlerError =>
    rules.refusal(where, `is ${what}, which cannot be stored`);
  if (value === null || value === undefined) throw unfit(String(value));
  if (typeof value !== "object") throw unfit(`a ${typeof value}`);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Error) return value.message;
  if (depth >= MAX_DEPTH) throw rules.refusal(where, `is nested more than ${MAX_DEPTH} deep`);

  const inner = (item: unknown, step: string): unknown =>
    toPlainData(item, where + step, rules, depth + 1);
  if (hasToJson(value)) return inner(value.toJSON(), "");
  if (!(value instanceof Map) && Symbol.iterator in value) {
    return Array.from(value as Iterable<unknown>, (item, index) => inner(item, `[${index}]`));
  }
  if (!(value instanceof Map || isMapping(value))) throw unfit(`a ${kindOf(value)}`);

  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const map = Object.fromEntries(
    entries
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => [String(key), inner(item, `.${String(key)}`)]),
  );
  const problem = rules.problemOfMap?.(map);
  if (problem) throw rules.refusal(where, problem);
  return map;
}

function hasToJson(value: object): value is { toJSON(): unknown } {
  return "toJSON" in value && typeof value.toJSON === "function";
}
