// JSON in small pieces, so that a large answer can be written between other work.
import { RawJson, stringifyJson } from "../client/json.js";

/** About how many values are written in one go. So many characters of a text count as one. */
const MAX_VALUES = 500;
const CHARACTERS_PER_VALUE = 64;
const TEXT_PIECE = MAX_VALUES * CHARACTERS_PER_VALUE;

/** A list whose items are made only as they are written. */
export class LazyList implements Iterable<unknown> {
  readonly #items: () => Iterator<unknown>;

  constructor(items: () => Iterator<unknown>) {
    this.#items = items;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return this.#items();
  }
}

export function lazyMap<T>(items: Iterable<T>, map: (item: T) => unknown): LazyList {
  return new LazyList(function* () {
    for (const item of items) yield map(item);
  });
}

/** Joined, they are what `stringifyJson` would give. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (budgetAfter(value, MAX_VALUES) >= 0 || value instanceof RawJson) yield stringifyJson(value);
  else if (typeof value === "string") yield* textPieces(value);
  else if (Array.isArray(value) || value instanceof LazyList) yield* listPieces(value);
  else yield* objectPieces(value as object);
}

function* textPieces(text: string): Generator<string> {
  yield '"';
  // A pair that is cut in two is written as two escapes, which a parser joins again.
  for (let from = 0; from < text.length; from += TEXT_PIECE)
    yield JSON.stringify(text.slice(from, from + TEXT_PIECE)).slice(1, -1);
  yield '"';
}

function* listPieces(items: Iterable<unknown>): Generator<string> {
  let before = "[";
  for (const item of items) {
    yield before;
    yield* jsonPieces(item);
    before = ",";
  }
  yield before === "[" ? "[]" : "]";
}

function* objectPieces(object: object): Generator<string> {
  let before = "{";
  for (const [key, member] of Object.entries(object)) {
    if (member === undefined) continue;
    yield `${before}${JSON.stringify(key)}:`;
    yield* jsonPieces(member);
    before = ",";
  }
  yield before === "{" ? "{}" : "}";
}

/** Negative as soon as `value` is found to hold more than `budget` values. */
function budgetAfter(value: unknown, budget: number): number {
  if (typeof value === "string") return budget - 1 - value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== "object" || value === null) return budget - 1;
  if (value instanceof LazyList) return -1;
  let left = budget - 1;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    if (left < 0) break;
    left = budgetAfter(member, left);
  }
  return left;
}
