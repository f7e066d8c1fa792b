// JSON as the target sees it: integers keep all 64 bits, and `1` differs from `1.0`.
import { LosslessNumber, parse } from "lossless-json";
import { messageOf, VloopError } from "./errors.js";

/** The parser recurses, and so does all that walks what it gives. */
export const MAX_DEPTH = 512;
const MAX_INTEGER_LENGTH = 40;

export function isIntegerLiteral(text: string): boolean {
  return !/[.eE]/.test(text);
}

/** Numbers come back as {@link LosslessNumber}, and the last of two equal keys wins. */
export function parseLossless(text: string): unknown {
  return parse(checkDepth(text), null, { onDuplicateKey: ({ newValue }) => newValue });
}

/** An integer that a `number` would round comes back as a `bigint`. */
export function parseExact(text: string): unknown {
  return parse(checkDepth(text), null, (spelling) => {
    const number = Number(spelling);
    const isWide = !Number.isSafeInteger(number) && spelling.length <= MAX_INTEGER_LENGTH;
    return isWide && isIntegerLiteral(spelling) ? BigInt(spelling) : number;
  });
}

/** Gives `text` back unless it is nested too deeply. */
function checkDepth(text: string): string {
  let [depth, isQuoted] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += Number(mark === "\\");
    else if (mark === "]" || mark === "}") depth--;
    else if ((mark === "[" || mark === "{") && ++depth > MAX_DEPTH)
      throw new SyntaxError(`nested more than ${MAX_DEPTH} levels deep at position ${at}`);
  }
  return text;
}

/**
 * Reads the JSON text of a value. An integer that a `number` would round becomes a `bigint`.
 *
 * @example
 * ```ts
 * import { parseValue } from "bowler-sdk/vloop";
 *
 * parseValue("[1, 9007199254740993]"); // [1, 9007199254740993n]
 * ```
 */
export function parseValue(text: string): unknown {
  try {
    return parseExact(text);
  } catch (cause) {
    const problem = `${describe(text)} is not JSON (${messageOf(cause)})`;
    throw new VloopError("INVALID_VALUE", problem, { cause });
  }
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  // A `Map` or a promise has no keys, and would pass for an empty record.
  return (
    Object.prototype.toString.call(value) === "[object Object]" &&
    !(value instanceof LosslessNumber)
  );
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

/** A short rendering of anything, for error messages. */
export function describe(value: unknown): string {
  if (typeof value === "string") {
    return `the text ${JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)}`;
  }
  if (isList(value)) return `a list of ${value.length}`;
  if (value === undefined) return "nothing";
  if (typeof value === "function") return "a function";
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- objects are named instead
  return isRecord(value) ? "an object" : String(value);
}
