// How a real target's JSON library classes and prints what it has parsed.
import { LosslessNumber } from "lossless-json";
import { VloopError } from "../errors.js";
import { isList, isRecord, isIntegerLiteral } from "../json.js";
import { floatLiteral } from "../map/format-map.js";

export function kindOf(json: unknown): string {
  if (json instanceof LosslessNumber) return "number";
  if (json === null) return "null";
  return isList(json) ? "array" : typeof json;
}

/** The value of a number that is spelt as an integer and fits 64 bits. */
export function integerOf(json: unknown): bigint | undefined {
  if (!(json instanceof LosslessNumber) || !isIntegerLiteral(json.value)) return undefined;
  const integer = BigInt(json.value);
  return integer >= -(2n ** 63n) && integer < 2n ** 64n ? integer : undefined;
}

export function numberOf(json: unknown): number {
  return Number(integerOf(json) ?? (json instanceof LosslessNumber ? json.value : json));
}

/** Whether it holds a number too large for a double, which fails the whole record. */
export function overflows(json: unknown): boolean {
  if (json instanceof LosslessNumber) return !Number.isFinite(Number(json.value));
  return typeof json === "object" && json !== null && Object.values(json).some(overflows);
}

/** Compact, with sorted keys: as warnings quote it. */
export function echo(json: unknown): string {
  if (json instanceof LosslessNumber)
    return String(integerOf(json) ?? floatLiteral(numberOf(json)));
  if (isList(json)) return `[${json.map(echo).join(",")}]`;
  if (!isRecord(json)) return JSON.stringify(json);
  const keys = Object.keys(json).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${echo(json[key])}`).join(",")}}`;
}

/**
 * Handles input that crashes a real target: it throws with `quirks`, and otherwise gives a warning.
 */
export function fatal(problem: string, quirks: boolean): string {
  if (quirks) throw new VloopError("TARGET_DIED", `a real target dies of this: ${problem}`);
  return `Command refused: ${problem}.\n`;
}
