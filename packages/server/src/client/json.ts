// JSON with exact 64-bit integers, which JSON.parse rounds and JSON.stringify refuses.

/** Text that is JSON already, and is written as it stands. */
export class RawJson {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export interface ParseOptions {
  /** `always` makes every integer a bigint, so that `3` and `3.0` can be told apart. */
  readonly bigints?: "when-needed" | "always";
  readonly maxDepth?: number;
  readonly maxValues?: number;
}

/** A whole double keeps its `.0`, so that typed clients see a float. NaN and infinities are null. */
export function doubleText(value: number): string {
  if (!Number.isInteger(value)) return Number.isFinite(value) ? String(value) : "null";
  if (Math.abs(value) >= 1e21) return String(value);
  return Object.is(value, -0) ? "-0.0" : `${value}.0`;
}

/** Like `JSON.stringify`, but writes a bigint as a number with all its digits. */
export function stringifyJson(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (value === undefined || value === null) return "null";
  // Spelt as an integer, a large double would come back as a bigint.
  if (typeof value === "number")
    return Number.isSafeInteger(value) ? String(value) : doubleText(value);
  if (typeof value !== "object" || value instanceof Date) return JSON.stringify(value);
  if (value instanceof RawJson) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(",")}]`;
  let members = "";
  for (const [key, member] of Object.entries(value)) {
    if (member === undefined) continue;
    members += `${members && ","}${JSON.stringify(key)}:${stringifyJson(member)}`;
  }
  return `{${members}}`;
}

/** Integers past 2^53 become bigints. A repeated key is a `SyntaxError`, like any other fault. */
export function parseJson(text: string, options: ParseOptions = {}): unknown {
  return new JsonParser(text, options).document();
}

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const PLAIN_STRING = /"[^"\\\x00-\x1f]*"/y;
const WORDS = [true, false, null];
/** Reading a bigint takes quadratic time, and 64 bits need no more than 20 digits. */
const MAX_INTEGER_LENGTH = 40;

class JsonParser {
  readonly #text: string;
  readonly #allBigints: boolean;
  readonly #maxDepth: number;
  readonly #maxValues: number;
  #values = 0;
  #at = 0;

  constructor(text: string, { bigints, maxDepth = 1000, maxValues = Infinity }: ParseOptions) {
    this.#text = text;
    this.#allBigints = bigints === "always";
    this.#maxDepth = maxDepth;
    this.#maxValues = maxValues;
  }

  document(): unknown {
    const value = this.#value(0);
    if (this.#peek() !== undefined) this.#fail("expected the end");
    return value;
  }

  #value(depth: number): unknown {
    if (++this.#values > this.#maxValues) this.#fail(`more than ${this.#maxValues} values`);
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first === "{" || first === "[") {
      if (depth >= this.#maxDepth) this.#fail(`nested more than ${this.#maxDepth} levels deep`);
      this.#at++;
      return first === "{" ? this.#object(depth + 1) : this.#array(depth + 1);
    }
    NUMBER.lastIndex = this.#at;
    const [digits, fraction, exponent] = NUMBER.exec(this.#text) ?? [];
    if (digits === undefined) return this.#word();
    this.#at += digits.length;
    const number = Number(digits);
    if (fraction || exponent || digits.length > MAX_INTEGER_LENGTH) return number;
    return this.#allBigints || !Number.isSafeInteger(number) ? BigInt(digits) : number;
  }

  #object(depth: number): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    if (this.#take("}")) return object;
    do {
      if (this.#peek() !== '"') this.#fail("expected a key in double quotes");
      const key = this.#string();
      if (Object.hasOwn(object, key)) this.#fail(`the key ${JSON.stringify(key)} is repeated`);
      if (key === "__proto__") this.#fail('"__proto__" cannot be a key');
      if (!this.#take(":")) this.#fail('expected ":"');
      object[key] = this.#value(depth);
    } while (this.#take(","));
    if (!this.#take("}")) this.#fail('expected "," or "}"');
    return object;
  }

  #array(depth: number): unknown[] {
    const array: unknown[] = [];
    if (this.#take("]")) return array;
    do array.push(this.#value(depth));
    while (this.#take(","));
    if (!this.#take("]")) this.#fail('expected "," or "]"');
    return array;
  }

  #string(): string {
    const text = this.#text;
    const start = (PLAIN_STRING.lastIndex = this.#at);
    if (PLAIN_STRING.test(text))
      return text.slice(start + 1, (this.#at = PLAIN_STRING.lastIndex) - 1);
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    try {
      const value = JSON.parse(text.slice(start, end + 1)) as string;
      this.#at = end + 1;
      return value;
    } catch {
      return this.#fail("the string is malformed");
    }
  }

  #word(): boolean | null {
    const word = WORDS.find((value) => this.#text.startsWith(String(value), this.#at));
    if (word === undefined) this.#fail("expected a value");
    this.#at += String(word).length;
    return word;
  }

  #peek(): string | undefined {
    for (; ; this.#at++) {
      const next = this.#text[this.#at];
      if (next !== " " && next !== "\n" && next !== "\t" && next !== "\r") return next;
    }
  }

  #take(token: string): boolean {
    const found = this.#peek() === token;
    if (found) this.#at++;
    return found;
  }

  #fail(problem: string): never {
    throw new SyntaxError(`${problem} at position ${this.#at}`);
  }
}
