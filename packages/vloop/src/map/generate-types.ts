import { typeLabel, type Parameter, type ParameterMap } from "./model.js";
import { isBigInteger, rangeOf } from "./scalars.js";

/** Longer arrays are typed without their length, which is still checked when they are sent. */
const LONGEST_TUPLE = 32;

/**
 * The source of a TypeScript module that declares `VloopParameters`: each full name with its type.
 * Pass it to `VloopClient.connect<VloopParameters>()`, and a misspelt name does not compile.
 *
 * @example
 * ```ts
 * import { readFile, writeFile } from "node:fs/promises";
 * import { generateTypes, parseMap } from "bowler-sdk/vloop";
 *
 * const map = parseMap(await readFile("converter.map.json", "utf8"));
 * await writeFile("parameters.d.ts", generateTypes(map));
 * ```
 */
export function generateTypes(map: ParameterMap): string {
  const members = [...map.parameters.values()].flatMap((parameter) => [
    `  /** ${summary(parameter)} */`,
    `  ${JSON.stringify(parameter.fullName)}: ${typeOf(parameter)};`,
  ]);
  const head = "// Generated from a vloop parameter map. Do not edit.";
  return [head, "export interface VloopParameters {", ...members, "}", ""].join("\n");
}

function summary(parameter: Parameter): string {
  const { min, max } = parameter;
  return [
    typeLabel(parameter),
    ...(min === undefined ? [] : [`at least ${min}`]),
    ...(max === undefined ? [] : [`at most ${max}`]),
  ].join(", ");
}

function typeOf(parameter: Parameter): string {
  const { arrayLength } = parameter;
  const element = elementTypeOf(parameter);
  if (arrayLength === undefined) return element;
  if (arrayLength > LONGEST_TUPLE) return `ReadonlyArray<${element}>`;
  return `readonly [${Array<string>(arrayLength).fill(element).join(", ")}]`;
}

function elementTypeOf({ type, choices }: Parameter): string {
  if (type === "Enum") return choices.map((choice) => JSON.stringify(choice)).join(" | ");
  if (isBigInteger(type)) return "bigint";
  if (rangeOf(type)) return "number";
  return type === "Bool" ? "boolean" : "string";
}
