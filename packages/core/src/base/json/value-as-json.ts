/**
 * A script's value as JSON text. A bigint keeps all its digits, bytes become base64, a `Map` an
 * object, a `Set` a list and an `Error` its message. What JSON lacks, such as `undefined` or NaN,
 * is `null`.
 */
export function valueAsJson(value: unknown): string {
  return write(value, []);
}

function write(value: unknown, above: readonly unknown[]): string {
  if (typeof value === "bigint") return String(value);
  if (["undefined", "function", "symbol"].includes(typeof value)) return "null";
  if (value instanceof Error) return JSON.stringify(value.message);
  if (typeof value !== "object" || value === null || value instanceof Date)
    return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  if (above.includes(value)) return '"[circular]"';
  const inner = (item: unknown): string => write(item, [...above, value]);
  if (!(value instanceof Map) && Symbol.iterator in value) {
    return `[${Array.from(value as Iterable<unknown>, inner).join(",")}]`;
  }
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const members = entries
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${JSON.stringify(String(key))}:${inner(item)}`);
  return `{${members.join(",")}}`;
}
