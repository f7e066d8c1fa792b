import * as z from "zod";
import { describeFound } from "../../base/files/describe-issue.js";
import type { KeyPath } from "../../base/files/document.js";
import { type Report, rule } from "./rule.js";
import { parseBoolean, parseInteger, parseNumber } from "./scalar-text.js";
import { deferredScalar } from "./scalars.js";
import type { ParameterConfig, ParameterValue } from "./types.js";

const TYPES = {
  double: { zero: 0, parse: parseNumber },
  int64: { zero: 0n, parse: parseInteger },
  bool: { zero: false, parse: parseBoolean },
  string: { zero: "", parse: String },
};

const bound = z.union([z.number(), z.literal([Infinity, -Infinity]), z.bigint(), z.string()]);
const limit = bound
  .transform((value) => (typeof value === "string" ? (parseNumber(value) ?? value) : Number(value)))
  .refine((value) => typeof value === "number", "expected a number")
  .transform(Number)
  .optional();

const entry = z.object({
  name: z
    .string()
    .default("")
    .describe("The name by which the tree and operators know it. Every parameter needs one."),
  type: z.enum(["double", "int64", "bool", "string"]).describe("The type of its value."),
  default: deferredScalar
    .optional()
    .describe("Its value at the start. Default: zero, false or the empty text."),
  min: limit.describe("For a number, the least value that is allowed."),
  max: limit.describe("For a number, the greatest value that is allowed."),
  allowed_values: z
    .array(z.string())
    .default([])
    .describe("For a string, the values that are allowed. An empty list allows any."),
});

type Entry = z.output<typeof entry>;

export const parameterSchema = entry.check(
  rule<Entry>(["type", "default"], (parameter, report) => {
    if (defaultOf(parameter) !== undefined) return;
    const found = describeFound(parameter.default);
    report(["default"], `expected a value of type ${parameter.type}, found ${found}`);
  }),
);

/** The rules that apply only when automation is enabled. */
export function checkParameter(parameter: Entry, path: KeyPath, report: Report): void {
  const { name, type, min, max, allowed_values } = parameter;
  if (name === "") report([...path, "name"], "missing; expected text");
  if ((min ?? max) !== undefined && type !== "double" && type !== "int64") {
    report([...path, min === undefined ? "max" : "min"], `a ${type} has no min or max`);
  } else if (min !== undefined && max !== undefined && min > max) {
    report([...path, "min"], `expected at most max (${max}), found ${min}`);
  }
  if (allowed_values.length > 0 && type !== "string") {
    report([...path, "allowed_values"], `only a string has allowed_values; this is a ${type}`);
  }
}

export function resolveParameter(parameter: Entry): ParameterConfig {
  return { ...parameter, default: defaultOf(parameter) ?? TYPES[parameter.type].zero };
}

function defaultOf({ type, default: given }: Entry): ParameterValue | undefined {
  if (given === undefined) return TYPES[type].zero;
  return toParameterValue(type, typeof given === "string" ? TYPES[type].parse(given) : given);
}

/** `value` as a parameter of `type` holds it, or undefined if that would lose anything. */
export function toParameterValue(
  type: ParameterConfig["type"],
  value: unknown,
): ParameterValue | undefined {
  switch (type) {
    case "double":
      if (typeof value === "bigint") return toParameterValue(type, Number(value));
      return typeof value === "number" && Number.isFinite(value) ? value : undefined;
    case "int64": {
      const integer = Number.isSafeInteger(value) ? BigInt(value as number) : value;
      return typeof integer === "bigint" && BigInt.asIntN(64, integer) === integer
        ? integer
        : undefined;
    }
    case "bool":
      return typeof value === "boolean" ? value : undefined;
    case "string":
      return typeof value === "string" ? value : undefined;
  }
}

/** The limit of `parameter` that `value` breaks, in words, if it breaks one. */
export function brokenLimit(parameter: ParameterConfig, value: ParameterValue): string | undefined {
  const { min, max, allowed_values } = parameter;
  if (typeof value === "boolean") return undefined;
  if (typeof value === "string") {
    return allowed_values.length === 0 || allowed_values.includes(value)
      ? undefined
      : `${describeFound(value)} is not among the allowed values ${allowed_values.join(", ")}`;
  }
  if (min !== undefined && value < min) return `${String(value)} is below the minimum ${min}`;
  if (max !== undefined && value > max) return `${String(value)} is above the maximum ${max}`;
  return undefined;
}
