import type { Parameter, ScalarType, ScalarValue } from "./model.js";

type Range = readonly [min: number | bigint, max: number | bigint];

const FLOAT32_MAX = 3.4028234663852886e38;

const RANGES: Readonly<Record<ScalarType, Range | undefined>> = {
  Bool: undefined,
  Int8: [-128, 127],
  Int16: [-32_768, 32_767],
  Int32: [-(2 ** 31), 2 ** 31 - 1],
  Int64: [-(2n ** 63n), 2n ** 63n - 1n],
  UInt8: [0, 255],
  UInt16: [0, 65_535],
  UInt32: [0, 2 ** 32 - 1],
  UInt64: [0n, 2n ** 64n - 1n],
  Float32: [-FLOAT32_MAX, FLOAT32_MAX],
  Float64: [-Number.MAX_VALUE, Number.MAX_VALUE],
  String: undefined,
  Enum: undefined,
};

export const SCALAR_TYPES = Object.keys(RANGES) as readonly ScalarType[];

export const isFloat = (type: ScalarType): boolean => type.startsWith("Float");
export const isInteger = (type: ScalarType): boolean => type.includes("Int");
export const isUnsigned = (type: ScalarType): boolean => type.startsWith("U");
export const isBigInteger = (type: ScalarType): boolean => type.endsWith("Int64");

/** What a numeric type can hold. */
export function rangeOf(type: ScalarType): Range | undefined {
  return RANGES[type];
}

/** The inclusive limits of a numeric parameter: its own, or else those of its type. */
export function limitsOf(
  parameter: Pick<Parameter, "type" | "min" | "max">,
): readonly [min: number | bigint, max: number | bigint] | undefined {
  const range = RANGES[parameter.type];
  return range && [parameter.min ?? range[0], parameter.max ?? range[1]];
}

export function zeroOf({ type, choices }: Parameter): ScalarValue {
  if (type === "Bool") return false;
  if (type === "String" || type === "Enum") return choices[0] ?? "";
  return isBigInteger(type) ? 0n : 0;
}

/** The shortest decimal that rounds to a single-precision value: 0.1 for 0.10000000149011612. */
export function shortestFloat32(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}
