// Converts a command's value, with the checks, order and warning texts of a real target.
import { LosslessNumber } from "lossless-json";
import { isList } from "../json.js";
import { shortestDigits } from "../map/format-map.js";
import type { Parameter, ScalarType, ScalarValue } from "../map/model.js";
import {
  isBigInteger,
  isFloat,
  isInteger,
  isUnsigned,
  limitsOf,
  shortestFloat32,
} from "../map/scalars.js";
import { echo, fatal, integerOf, kindOf, numberOf } from "./wire-values.js";

export interface Conversion {
  /** The leading elements to store; a scalar is one. A quirk stores some despite a warning. */
  readonly elements?: readonly ScalarValue[];
  readonly warning?: string;
}

/** With `quirks`, it corrupts values and crashes where a real target does, instead of refusing. */
export function convert(parameter: Parameter, json: unknown, quirks: boolean): Conversion {
  const { type, arrayLength } = parameter;
  if (type === "Enum") return convertChoices(parameter, json, quirks);
  if (arrayLength !== undefined && !isList(json)) return { warning: wrongKind("array", json) };
  const sent = arrayLength !== undefined && isList(json) ? json : [json];
  const kept = sent.slice(0, arrayLength ?? 1);
  const warning =
    checkKinds(type, kept, arrayLength ?? 1, quirks) ??
    checkLiterals(parameter, sent, json) ??
    (quirks ? undefined : checkLoss(parameter, sent));
  if (warning) return { warning };
  const elements = kept.map((element) => toStored(type, element, quirks));
  const outside = checkLimits(parameter, elements);
  return outside ? { warning: outside } : { elements };
}

function convertChoices(parameter: Parameter, json: unknown, quirks: boolean): Conversion {
  const { arrayLength, choices } = parameter;
  const sent = arrayLength !== undefined && isList(json) ? json : [json];
  const elements: string[] = [];
  for (const element of sent) {
    if (typeof element !== "string") return { warning: fatal("a choice must be a string", quirks) };
    if (!choices.includes(element)) {
      const warning = `The provided value: ${element} is not one of the allowed enum values.\n`;
      return quirks ? { elements, warning } : { warning };
    }
    elements.push(element);
    if (elements.length > (arrayLength ?? 1)) {
      return { warning: fatal(`more than ${arrayLength ?? 1} choices`, quirks) };
    }
  }
  if (quirks || arrayLength === undefined) return { elements };
  if (!isList(json)) return { warning: wrongKind("array", json) };
  return sent.length < arrayLength ? { warning: tooShort(sent) } : { elements };
}

function checkKinds(
  type: ScalarType,
  kept: readonly unknown[],
  length: number,
  quirks: boolean,
): string | undefined {
  const wanted = type === "Bool" ? "boolean" : type === "String" ? "string" : "number";
  const takesBoolean = type === "Float32" ? quirks : isInteger(type) && !isBigInteger(type);
  const at = kept.findIndex(
    (element) => kindOf(element) !== wanted && !(takesBoolean && typeof element === "boolean"),
  );
  if (at >= 0) return wrongKind(wanted, kept[at]);
  return kept.length < length ? tooShort(kept) : undefined;
}

function checkLiterals(
  { type, arrayLength }: Parameter,
  sent: readonly unknown[],
  json: unknown,
): string | undefined {
  const demand = (
    one: string,
    many: string,
    isMet: (element: unknown) => boolean,
  ): string | undefined => {
    const at = sent.findIndex((element) => !isMet(element));
    if (at < 0) return undefined;
    const [wanted, where] =
      arrayLength === undefined
        ? [one, ""]
        : [`an array of ${many}`, ` with an issue at index ${at}`];
    return `The provided command value: ${echo(json)} is not ${wanted}${where}, while Parameter type is ${wanted}.\n`;
  };
  if (type === "Bool") return demand("a bool", "bool", (element) => typeof element === "boolean");
  if (!isInteger(type)) return undefined;
  const hasNoSign = (element: unknown): boolean =>
    element instanceof LosslessNumber && !element.value.startsWith("-");
  return (
    demand("an integer", "integers", (element) => integerOf(element) !== undefined) ??
    (isUnsigned(type) ? demand("an unsigned integer", "unsigned integers", hasNoSign) : undefined)
  );
}

function checkLoss({ type, arrayLength }: Parameter, sent: readonly unknown[]): string | undefined {
  if (arrayLength !== undefined && sent.length > arrayLength) {
    return `Command refused: ${sent.length} elements for an array of ${arrayLength}.\n`;
  }
  const vanishes = (number: number): boolean => number !== 0 && Math.fround(number) === 0;
  return type === "Float32" && sent.map(numberOf).some(vanishes)
    ? "Command refused: the value is too small for Float32.\n"
    : undefined;
}

function toStored(type: ScalarType, element: unknown, quirks: boolean): ScalarValue {
  if (isFloat(type)) return type === "Float32" ? Math.fround(numberOf(element)) : numberOf(element);
  let integer = integerOf(element);
  if (integer === undefined) return element as ScalarValue;
  if (quirks) {
    const bits = Number(type.replace(/\D+/, ""));
    integer = isUnsigned(type) ? BigInt.asUintN(bits, integer) : BigInt.asIntN(bits, integer);
  }
  return isBigInteger(type) ? integer : Number(integer);
}

function checkLimits(parameter: Parameter, elements: readonly ScalarValue[]): string | undefined {
  const limits = limitsOf(parameter);
  if (!limits) return undefined;
  const [min, max] = limits;
  const outside = (elements as readonly (number | bigint)[]).find((n) => n < min || n > max);
  if (outside === undefined) return undefined;
  const show = (value: number | bigint): string => showNumber(parameter.type, value);
  const subject =
    parameter.arrayLength === undefined ? "Provided value" : "Value in the provided array";
  return `${subject}: ${show(outside)} is outside the limits: ${show(min)}, ${show(max)}.\n`;
}

function showNumber(type: ScalarType, value: number | bigint): string {
  if (typeof value === "bigint" || !isFloat(type)) return String(value);
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  return shortestDigits(type === "Float32" ? shortestFloat32(value) : value, 1e16);
}

function wrongKind(wanted: string, json: unknown): string {
  return `[json.exception.type_error.302] type must be ${wanted}, but is ${kindOf(json)}.\n`;
}

function tooShort(sent: readonly unknown[]): string {
  return `[json.exception.out_of_range.401] array index ${sent.length} is out of range.\n`;
}
