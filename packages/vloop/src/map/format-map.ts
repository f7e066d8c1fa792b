// Writes maps and values byte for byte as a real target does.
import { typeLabel } from "./model.js";
import type { Component, Parameter, ParameterMap, ParameterValue, ScalarType } from "./model.js";
import { isFloat, rangeOf } from "./scalars.js";

type ValueOf = (parameter: Parameter) => ParameterValue | undefined;

export function formatMap(map: ParameterMap, valueOf: ValueOf = ({ value }) => value): string {
  const version = map.version ? [JSON.stringify({ version: map.version })] : [];
  return `[${[...version, ...map.tree.map((top) => formatComponent(top, valueOf))].join(",")}]`;
}

/** Whether two maps declare the same things, whatever their values. */
export function sameShape(a: ParameterMap, b: ParameterMap): boolean {
  return a === b || formatMap(a, () => undefined) === formatMap(b, () => undefined);
}

function formatComponent(component: Component, valueOf: ValueOf): string {
  const parameters = component.parameters.map((own) => formatParameter(own, valueOf(own)));
  const children = component.components.map((child) => formatComponent(child, valueOf));
  const head = `"name":${JSON.stringify(component.name)},"type":${JSON.stringify(component.type)}`;
  return `{${head},"parameters":[${parameters.join(",")}],"components":[${children.join(",")}]}`;
}

function formatParameter(parameter: Parameter, value: ParameterValue | undefined): string {
  const { name, type, arrayLength, choices, min, max } = parameter;
  const textLength = typeof value === "string" ? Buffer.byteLength(value) : 0;
  const length = arrayLength ?? (type === "String" ? textLength : choices.length || 1);
  const [lowest, highest] = rangeOf(type) ?? [];
  const unset = arrayLength === undefined ? "{}" : "[]";
  const fields = [
    `"name":${JSON.stringify(name)},"type":"${typeLabel(parameter)}","length":${length}`,
    type === "Enum" && `"fields":${JSON.stringify(choices)}`,
    min !== undefined && min !== lowest && `"limit_min":${valueLiteral(type, min)}`,
    max !== undefined && max !== highest && `"limit_max":${valueLiteral(type, max)}`,
    `"value":${value === undefined ? unset : valueLiteral(type, value)}`,
  ];
  return `{${fields.filter(Boolean).join(",")}}`;
}

/**
 * The target tells integers from floats by their text, so a float always has a point or exponent.
 */
export function valueLiteral(type: ScalarType, value: ParameterValue): string {
  if (typeof value === "object")
    return `[${value.map((each) => valueLiteral(type, each)).join(",")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "number" && isFloat(type) ? floatLiteral(value) : String(value);
}

export function floatLiteral(value: number): string {
  const digits = shortestDigits(value, 1e15);
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

/** In exponent form, with at least two digits of exponent, below 1e-4 and from `exponentFrom`. */
export function shortestDigits(value: number, exponentFrom: number): string {
  const size = Math.abs(value);
  if (size === 0) return Object.is(value, -0) ? "-0" : "0";
  if (size >= 1e-4 && size < exponentFrom) return String(value);
  return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
}
