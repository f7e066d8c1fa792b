/** The JavaScript type that holds each ADPP type exactly. */
export interface ValueTypes {
  bool: boolean;
  int64: bigint;
  uint64: bigint;
  double: number;
  string: string;
  bytes: Uint8Array;
}

/** The name of one of ADPP's six types, such as `double` or `bytes`. */
export type ValueType = keyof ValueTypes;

/** A value without its type. */
export type Scalar = ValueTypes[ValueType];

/** A value with its type. It is `unknown` when unset, or when its type and content disagree. */
export type Value =
  | { [T in ValueType]: { readonly type: T; readonly value: ValueTypes[T] } }[ValueType]
  | { readonly type: "unknown"; readonly value: undefined };

export const UNKNOWN_VALUE: Value = { type: "unknown", value: undefined };

const LONE_SURROGATE = /\p{Surrogate}/u;

/** Gives `plain` the wire type `type`, or returns undefined if that would lose anything. */
export function toValue(type: ValueType | "unknown", plain: unknown): Value | undefined {
  switch (type) {
    case "double": {
      const value = typeof plain === "bigint" ? exactNumber(plain) : plain;
      return typeof value === "number" ? { type, value } : undefined;
    }
    case "int64":
    case "uint64": {
      // Past 2^53 a number may already have been rounded, so only a bigint is trusted there.
      const value = Number.isSafeInteger(plain) ? BigInt(plain as number) : plain;
      if (typeof value !== "bigint") return undefined;
      const wrapped = type === "int64" ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value);
      return wrapped === value ? { type, value } : undefined;
    }
    case "bool":
      return typeof plain === "boolean" ? { type, value: plain } : undefined;
    case "string":
      return typeof plain === "string" && !LONE_SURROGATE.test(plain)
        ? { type, value: plain }
        : undefined;
    case "bytes":
      return plain instanceof Uint8Array ? { type, value: plain } : undefined;
    case "unknown":
      return undefined;
  }
}

function exactNumber(integer: bigint): number | undefined {
  const number = Number(integer);
  return Number.isFinite(number) && BigInt(number) === integer ? number : undefined;
}

/** A short rendering of anything, for error messages. */
export function describeValue(plain: unknown): string {
  if (typeof plain === "string") {
    return `the text ${JSON.stringify(plain.length > 60 ? `${plain.slice(0, 60)}…` : plain)}`;
  }
  if (plain instanceof Uint8Array) return `${plain.length} bytes`;
  if (Array.isArray(plain)) return "a list";
  if (typeof plain === "function") return "a function";
  return typeof plain === "object" && plain !== null ? "an object" : String(plain);
}
