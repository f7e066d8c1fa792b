// How a vloop parameter travels over ADPP, whose values are all scalars.
import type { ArgDefinition, Scalar, ValueType } from "@bowler-sdk/adpp";
import { formatValue, limitsOf, parseValue, shortestFloat32 } from "@bowler-sdk/vloop";
import type { Parameter, ParameterValue } from "@bowler-sdk/vloop";

export function wireType({ type, arrayLength }: Parameter): ValueType {
  if (arrayLength !== undefined || type === "String" || type === "Enum") return "string";
  if (type === "Bool") return "bool";
  if (type.startsWith("Float")) return "double";
  return type.startsWith("U") ? "uint64" : "int64";
}

export function describeParameter({ type, arrayLength }: Parameter): string {
  return arrayLength === undefined ? type : `JSON array of ${arrayLength} ${type}`;
}

export function toArgument(parameter: Parameter): ArgDefinition {
  const argument = { type: wireType(parameter), description: describeParameter(parameter) };
  if (parameter.arrayLength !== undefined) return argument;
  if (parameter.type === "Enum") return { ...argument, allowedValues: parameter.choices };
  if (argument.type !== "double") {
    const [min, max] = limitsOf(parameter) ?? [];
    return { ...argument, min, max };
  }
  // A Float32 limit of 0.1 is really 0.10000000149, and both spellings must get through.
  const bound = (limit: unknown, outermost: typeof Math.min): number | undefined => {
    if (typeof limit !== "number") return undefined;
    return parameter.type === "Float32" ? outermost(limit, shortestFloat32(limit)) : limit;
  };
  return { ...argument, min: bound(parameter.min, Math.min), max: bound(parameter.max, Math.max) };
}

export function toWire(value: ParameterValue): Scalar {
  return typeof value === "object" ? formatValue(value) : value;
}

/** Converts an argument without checking it, since the client validates every value. */
export function fromWire({ arrayLength }: Parameter, value: unknown): ParameterValue {
  return (arrayLength === undefined ? value : parseValue(String(value))) as ParameterValue;
}
