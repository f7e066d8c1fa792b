// Accepts only values that a real target stores unchanged, and that do not crash it.
import { closest } from "fastest-levenshtein";
import { VloopError } from "../errors.js";
import { describe, isList } from "../json.js";
import type { Parameter, ParameterMap, ParameterValue, ScalarValue } from "../map/model.js";
import { isBigInteger, isFloat, limitsOf, shortestFloat32 } from "../map/scalars.js";

/** A parameter with a value that passed validation, in the form that the target will hold. */
export interface Command {
  readonly parameter: Parameter;
  readonly value: ParameterValue;
}

const LONE_SURROGATE = /\p{Surrogate}/u;

export function validateCommand(map: ParameterMap, name: string, value: unknown): Command {
  const parameter = findParameter(map, name);
  return { parameter, value: validateValue(parameter, value) };
}

export function findParameter(map: ParameterMap, name: string): Parameter {
  const parameter = map.parameters.get(name);
  if (parameter) return parameter;
  const suggestion =
    map.parameters.size > 0 ? nearest(name, [...map.parameters.keys()]) : undefined;
  const hint = suggestion === undefined ? "" : `; did you mean ${suggestion}?`;
  const shown = JSON.stringify(name.length > 200 ? `${name.slice(0, 200)}…` : name);
  throw new VloopError("UNKNOWN_PARAMETER", `there is no parameter ${shown}${hint}`, {
    details: { parameter: name, suggestion },
  });
}

/** A name that only lacks its beginning, such as the root's name, beats one that looks alike. */
export function nearest(name: string, names: readonly string[]): string {
  const completed = names.filter((known) => known.endsWith(`.${name}`));
  return closest(name.slice(0, 200), completed.length > 0 ? completed : names);
}

export function validateValue(parameter: Parameter, value: unknown): ParameterValue {
  const { arrayLength, fullName } = parameter;
  if (arrayLength === undefined) return validateScalar(parameter, value, fullName);
  if (!isList(value) || value.length !== arrayLength) {
    throw invalid(parameter, fullName, `a list of exactly ${arrayLength}`, value);
  }
  // Array.from visits the holes that map would skip.
  return Object.freeze(
    Array.from(value, (element, at) => validateScalar(parameter, element, `${fullName}[${at}]`)),
  );
}

function validateScalar(parameter: Parameter, value: unknown, place: string): ScalarValue {
  switch (parameter.type) {
    case "Bool":
      if (typeof value === "boolean") return value;
      throw invalid(parameter, place, "true or false", value);
    case "String":
      if (typeof value === "string" && !LONE_SURROGATE.test(value)) return value;
      throw invalid(parameter, place, "well-formed text", value);
    case "Enum":
      if (typeof value === "string" && parameter.choices.includes(value)) return value;
      throw invalid(parameter, place, `one of ${parameter.choices.join(", ")}`, value);
    default:
      return isFloat(parameter.type)
        ? validateFloat(parameter, value, place)
        : validateInteger(parameter, value, place);
  }
}

function validateFloat(parameter: Parameter, value: unknown, place: string): number {
  const number = typeof value === "bigint" ? Number(value) : value;
  if (typeof number !== "number" || !Number.isFinite(number)) {
    throw invalid(parameter, place, "a finite number", value);
  }
  const stored = parameter.type === "Float32" ? Math.fround(number) : number;
  if (stored === 0 && number !== 0) {
    throw invalid(parameter, place, "a number that Float32 does not turn into 0", value);
  }
  checkLimits(parameter, stored, number, place);
  return stored;
}

function validateInteger(parameter: Parameter, value: unknown, place: string): number | bigint {
  if (typeof value !== "bigint" && !(typeof value === "number" && Number.isInteger(value))) {
    throw invalid(parameter, place, "a whole number", value);
  }
  checkLimits(parameter, value, value, place);
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw invalid(parameter, place, "a bigint, as a number this large may be rounded", value);
  }
  // By way of a bigint, -0 becomes 0: an unsigned parameter would refuse the sign.
  return isBigInteger(parameter.type) ? BigInt(value) : Number(BigInt(value));
}

function checkLimits(
  parameter: Parameter,
  stored: number | bigint,
  given: number | bigint,
  place: string,
): void {
  const limits = limitsOf(parameter);
  if (!limits || (stored >= limits[0] && stored <= limits[1])) return;
  const { type, fullName } = parameter;
  const range = limits.map((limit) =>
    type === "Float32" ? shortestFloat32(Number(limit)) : limit,
  );
  const problem = `${place} (${type}) must be from ${range.join(" to ")}, but is ${given}`;
  throw new VloopError("OUT_OF_RANGE", problem, {
    details: { parameter: fullName, min: limits[0], max: limits[1] },
  });
}

function invalid(parameter: Parameter, place: string, wanted: string, found: unknown): VloopError {
  const problem = `${place} (${parameter.type}) must be ${wanted}, but is ${describe(found)}`;
  return new VloopError("INVALID_VALUE", problem, { details: { parameter: parameter.fullName } });
}
