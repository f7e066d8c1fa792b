/** An object within a request, of which parsing or encoding left some keys out. */
export interface DroppedKeys {
  /** The way to the object, ready to be put before a key: empty, or such as `file.project.`. */
  readonly prefix: string;
  readonly keys: readonly string[];
  readonly given: object;
  readonly kept: object;
}

/** Compares a request with what is left of it after a step that ignores unknown keys. */
export function* droppedKeys(given: unknown, kept: unknown, prefix = ""): Generator<DroppedKeys> {
  if (given === kept || !hasMembers(given) || !hasMembers(kept)) return;
  const keys = Object.keys(given).filter((key) => !(key in kept));
  if (keys.length > 0) yield { prefix, keys, given, kept };
  for (const key of Object.keys(given)) {
    if (hasMembers(given[key])) yield* droppedKeys(given[key], kept[key], `${prefix}${key}.`);
  }
}

function hasMembers(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
}
