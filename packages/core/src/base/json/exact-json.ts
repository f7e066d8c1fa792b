// JSON that gives back exactly what was put in. A double always has a point or an exponent and an
// integer never has; what JSON cannot say is an object with one key, `$bytes` or `$double`.
import { parse } from "lossless-json";

/** Such a key of a map gets one more `$` in front. */
const RESERVED_KEY = /^(\$|__proto__$)/;

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}

export function fromBase64(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, "base64"));
}

export function stringifyExact(value: unknown): string {
  if (typeof value === "number") return doubleText(value);
  if (typeof value === "bigint") return String(value);
  if (value === undefined || value === null) return "null";
  if (typeof value !== "object") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `{"$bytes":"${toBase64(value)}"}`;
  if (Array.isArray(value)) return `[${value.map(stringifyExact).join(",")}]`;
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(
      ([key, member]) =>
        `${JSON.stringify(RESERVED_KEY.test(key) ? `$${key}` : key)}:${stringifyExact(member)}`,
    );
  return `{${members.join(",")}}`;
}

export function parseExact(text: string): unknown {
  return revive(
    parse(text, null, (digits) => (/[.eE]/.test(digits) ? Number(digits) : BigInt(digits))),
  );
}

function doubleText(value: number): string {
  if (!Number.isFinite(value)) return `{"$double":"${value}"}`;
  const text = Object.is(value, -0) ? "-0" : String(value);
  return Number.isInteger(value) && !text.includes("e") ? `${text}.0` : text;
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
