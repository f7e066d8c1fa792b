// JSON that keeps all 64 bits of an integer, which JSON.stringify refuses and JSON.parse rounds.
import { parse } from "lossless-json";

/** How one use of JSON writes the values that JSON has no single form for. */
interface Dialect {
  integer(value: bigint): string;
  double(value: number): string;
  bytes(base64: string): string;
  key(name: string): string;
}

/** For people and other programs. What JSON lacks, such as NaN, is `null`. */
const PLAIN: Dialect = {
  integer: String,
  double: (value) => JSON.stringify(value),
  bytes: (base64) => `"${base64}"`,
  key: (name) => name,
};

/**
 * For recordings and runs. A double always has a point or an exponent and an integer never has; what
 * JSON cannot say is an object with one key, `$bytes` or `$double`.
 */
const EXACT: Dialect = {
  integer: String,
  double: doubleText,
  bytes: (base64) => `{"$bytes":"${base64}"}`,
  // One more `$` keeps a user's key from passing for such a mark.
  key: (name) => (/^(\$|__proto__$)/.test(name) ? `$${name}` : name),
};

/** For the bridge protocol, in which a plain number is always a `number`. */
const TAGGED: Dialect = { ...PLAIN, integer: (value) => `{"$int":"${value}"}` };

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}

export function fromBase64(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, "base64"));
}

/** `parseExact` gives back exactly what was put in. */
export function stringifyExact(value: unknown): string {
  return write(value, EXACT);
}

export function parseExact(text: string): unknown {
  return revive(
    parse(text, null, (digits) => (/[.eE]/.test(digits) ? Number(digits) : BigInt(digits))),
  );
}

/** Undoes the marks in JSON that has been parsed already. */
export function revive(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(revive);
  if ("$bytes" in value) return fromBase64(String(value.$bytes));
  if ("$double" in value) return Number(value.$double);
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key.replace(/^\$/, ""), revive(member)]),
  );
}

export function stringifyTagged(value: unknown): string {
  return write(value, TAGGED);
}

export function parseTagged(text: string): unknown {
  return JSON.parse(text, (_, value: { $int?: unknown } | null) =>
    typeof value?.$int === "string" ? BigInt(value.$int) : value,
  );
}

/**
 * A script's value as JSON text. A bigint keeps all its digits, bytes become base64, a `Map` an
 * object, a `Set` a list and an `Error` its message. What JSON lacks, such as `undefined` or NaN,
 * is `null`.
 */
export function valueAsJson(value: unknown): string {
  return write(simplify(value, []), PLAIN);
}

function write(value: unknown, dialect: Dialect): string {
  if (typeof value === "number") return dialect.double(value);
  if (typeof value === "bigint") return dialect.integer(value);
  if (value === undefined || value === null) return "null";
  if (typeof value !== "object") return JSON.stringify(value);
  if (value instanceof Uint8Array) return dialect.bytes(toBase64(value));
  if (Array.isArray(value)) return `[${value.map((item) => write(item, dialect)).join(",")}]`;
  const members = entriesOf(value)
    .filter(([, member]) => member !== undefined)
    .map(
      ([key, member]) => `${JSON.stringify(dialect.key(String(key)))}:${write(member, dialect)}`,
    );
  return `{${members.join(",")}}`;
}

function doubleText(value: number): string {
  if (!Number.isFinite(value)) return `{"$double":"${value}"}`;
  const text = Object.is(value, -0) ? "-0" : String(value);
  return Number.isInteger(value) && !text.includes("e") ? `${text}.0` : text;
}

/** Any value as one that `write` takes. `above` holds the objects that contain it. */
function simplify(value: unknown, above: readonly unknown[]): unknown {
  if (typeof value === "function" || typeof value === "symbol") return null;
  if (value instanceof Error) return value.message;
  if (value instanceof Date) return value.toJSON();
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (above.includes(value)) return "[circular]";
  const inner = (item: unknown): unknown => simplify(item, [...above, value]);
  if (!(value instanceof Map) && Symbol.iterator in value)
    return Array.from(value as Iterable<unknown>, inner);
  return new Map(entriesOf(value).map(([key, member]) => [key, inner(member)]));
}

function entriesOf(value: object): [unknown, unknown][] {
  return value instanceof Map ? [...value] : Object.entries(value);
}
