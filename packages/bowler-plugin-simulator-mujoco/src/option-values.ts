// Checks of what a user wrote. `place` names it in the message.

export function refuse(place: string, expected: string, value: unknown): never {
  const isOwnText = typeof value === "number" || typeof value === "bigint";
  const found = isOwnText ? String(value) : (JSON.stringify(value) as string | undefined);
  throw new Error(`${place} must be ${expected}, found ${found ?? "nothing"}`);
}

export function readNumber(place: string, value: unknown, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  return refuse(place, `a number from ${low} to ${high}`, value);
}

export function readMapping<Key extends string>(
  place: string,
  value: unknown,
  keys: readonly Key[],
): Partial<Record<Key, unknown>> {
  if (typeof value !== "object" || !value || Array.isArray(value))
    return refuse(place, `a mapping of ${keys.join(", ")}`, value);
  const unknown = Object.keys(value).find((key) => !keys.includes(key as Key));
  if (unknown === undefined) return value;
  throw new Error(`${place} has no key "${unknown}"; there are ${keys.join(", ")}`);
}
