import { messageOf, VloopError } from "../errors.js";
import { describe, isList, isRecord, parseExact } from "../json.js";
import type {
  Component,
  Parameter,
  ParameterMap,
  ParameterValue,
  ScalarType,
  ScalarValue,
} from "./model.js";
import { isBigInteger, isFloat, rangeOf, SCALAR_TYPES } from "./scalars.js";

type Path = readonly (string | number)[];
type Fields = Readonly<Record<string, unknown>>;

/**
 * Reads a parameter map: as real targets send it, or in the documented form that has no version and
 * no root. A fault is an `INVALID_MAP` error, with the keys that lead to it in `details.path`.
 *
 * @example
 * ```ts
 * import { readFile } from "node:fs/promises";
 * import { parseMap } from "bowler-sdk/vloop";
 *
 * const map = parseMap(await readFile("converter.map.json", "utf8"));
 * for (const { fullName, type } of map.parameters.values()) console.log(fullName, type);
 * ```
 */
export function parseMap(text: string): ParameterMap {
  let data: unknown;
  try {
    data = parseExact(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    throw notJson(text, cause);
  }
  return readMap(data);
}

function notJson(text: string, cause: unknown): VloopError {
  const [, reason, position] = /^(.*?)(?: at position (\d+))?$/s.exec(messageOf(cause)) ?? [];
  const lines = text.slice(0, Number(position ?? 0)).split("\n");
  const [line, column] = [lines.length, (lines.at(-1)?.length ?? 0) + 1];
  const problem = `the map is not JSON: ${reason ?? ""}`;
  return new VloopError("INVALID_MAP", `${problem} (line ${line}, column ${column})`, {
    cause,
    details: { problem, line, column },
  });
}

/** As {@link parseMap}, for a map that is already parsed. */
export function readMap(data: unknown): ParameterMap {
  const parameters = new Map<string, Parameter>();
  const tree: Component[] = [];
  let version: number[] | undefined;
  list(data, []).forEach((entry, index) => {
    if (isRecord(entry) && "version" in entry && !("name" in entry)) {
      version = readVersion(entry.version, [index, "version"]);
    } else {
      tree.push(readComponent(entry, [index], undefined, parameters));
    }
  });
  if (tree.length === 0) throw fault([], "at least one component", data);
  return { version, tree, components: tree.flatMap(withDescendants), parameters };
}

function withDescendants(component: Component): Component[] {
  return [component, ...component.components.flatMap(withDescendants)];
}

function readVersion(data: unknown, path: Path): number[] {
  const version = list(data, path).map((part, index) => count(part, [...path, index]));
  if (version.length < 3) throw fault(path, "major, minor and revision", data);
  if (version[0] === 0) return version;
  const problem = `the map is of interface version ${version.join(".")}; only 0.x is supported`;
  throw new VloopError("VERSION_MISMATCH", problem, { details: { path } });
}

function readComponent(
  data: unknown,
  path: Path,
  parent: string | undefined,
  seen: Map<string, Parameter>,
): Component {
  const fields = object(data, path);
  const name = nameIn(fields, path);
  const fullName = parent === undefined ? name : `${parent}.${name}`;
  const type = text(fields.type, [...path, "type"]);
  const parameters = list(fields.parameters, [...path, "parameters"]).map((entry, index) => {
    const at = [...path, "parameters", index];
    const parameter = readParameter(object(entry, at), at, fullName);
    if (seen.has(parameter.fullName)) {
      throw fault([...at, "name"], "a full name that is not yet taken", parameter.fullName);
    }
    seen.set(parameter.fullName, parameter);
    return parameter;
  });
  const components = list(fields.components ?? [], [...path, "components"]).map((entry, index) =>
    readComponent(entry, [...path, "components", index], fullName, seen),
  );
  const isRoot = parent === undefined && type.trim().toLowerCase() === "root";
  return { name, fullName, type, isRoot, parameters, components };
}

function readParameter(fields: Fields, path: Path, component: string): Parameter {
  const name = nameIn(fields, path);
  const label = text(fields.type, [...path, "type"]);
  const type = SCALAR_TYPES.find((scalar) => label === scalar || label === `Array${scalar}`);
  if (!type) {
    const expected = `one of ${SCALAR_TYPES.join(", ")}, alone or after "Array"`;
    throw fault([...path, "type"], expected, label);
  }
  const choices = type === "Enum" ? readChoices(fields.fields, [...path, "fields"]) : [];
  const length = count(fields.length, [...path, "length"]);
  const arrayLength = label === type ? undefined : length;
  // A string's length is that of its present value, and an enum's is its number of choices.
  if (label === type && type !== "String" && length !== (choices.length || 1) && length !== 1) {
    throw fault([...path, "length"], `${choices.length || 1} for this ${type}`, length);
  }
  const min = readLimit(type, fields.limit_min, [...path, "limit_min"]);
  const max = readLimit(type, fields.limit_max, [...path, "limit_max"]);
  if (min !== undefined && max !== undefined && min > max) {
    throw fault([...path, "limit_max"], `at least limit_min (${min})`, max);
  }
  const value = readValue({ type, arrayLength }, fields.value, [...path, "value"]);
  return { name, fullName: `${component}.${name}`, type, arrayLength, min, max, choices, value };
}

function readChoices(data: unknown, path: Path): string[] {
  const choices = list(data, path).map((choice, index) => text(choice, [...path, index]));
  if (choices.length === 0) throw fault(path, "at least one choice", data);
  return choices;
}

function readLimit(type: ScalarType, data: unknown, path: Path): number | bigint | undefined {
  // JSON has no infinity, so a target prints an infinite limit as null.
  if (data === undefined || (data === null && isFloat(type))) return undefined;
  if (!rangeOf(type)) throw fault(path, `no limit on a ${type}`, data);
  return readNumber(type, data, path);
}

/** Limits and choices do not bind it, since a value that is not yet active shows as zero. */
export function readValue(
  { type, arrayLength }: Pick<Parameter, "type" | "arrayLength">,
  data: unknown,
  path: Path,
): ParameterValue | undefined {
  const isEmpty = (isRecord(data) || isList(data)) && Object.keys(data).length === 0;
  if (data === undefined || isEmpty) return undefined;
  if (arrayLength === undefined) return readScalar(type, data, path);
  const elements = list(data, path);
  if (elements.length !== arrayLength) throw fault(path, `a list of ${arrayLength}`, data);
  return Object.freeze(elements.map((element, at) => readScalar(type, element, [...path, at])));
}

function readScalar(type: ScalarType, data: unknown, path: Path): ScalarValue {
  if (rangeOf(type)) return readNumber(type, data, path);
  if (type !== "Bool") return text(data, path);
  if (typeof data === "boolean") return data;
  throw fault(path, "true or false", data);
}

function readNumber(type: ScalarType, data: unknown, path: Path): number | bigint {
  const [min, max] = rangeOf(type) ?? [0, 0];
  if (typeof data === "number" || typeof data === "bigint") {
    if (isFloat(type)) {
      const value = type === "Float32" ? Math.fround(Number(data)) : Number(data);
      if (Number.isFinite(value)) return value;
    } else if ((typeof data === "bigint" || Number.isInteger(data)) && data >= min && data <= max) {
      return isBigInteger(type) ? BigInt(data) : Number(data);
    }
  }
  throw fault(path, `a number that fits ${type}`, data);
}

function nameIn(fields: Fields, path: Path): string {
  const name = text(fields.name, [...path, "name"]);
  if (name === "") throw fault([...path, "name"], "a name", name);
  return name;
}

function text(data: unknown, path: Path): string {
  if (typeof data === "string") return data;
  throw fault(path, "text", data);
}

function count(data: unknown, path: Path): number {
  if (typeof data === "number" && Number.isInteger(data) && data >= 0) return data;
  throw fault(path, "a whole number, 0 or more", data);
}

function list(data: unknown, path: Path): readonly unknown[] {
  if (isList(data)) return data;
  throw fault(path, "a list", data);
}

function object(data: unknown, path: Path): Fields {
  if (isRecord(data)) return data;
  throw fault(path, "an object", data);
}

function fault(path: Path, expected: string, found: unknown): VloopError {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  const problem = `expected ${expected}, found ${describe(found)}`;
  const message = `the map is malformed at ${steps.join("") || "its top level"}: ${problem}`;
  return new VloopError("INVALID_MAP", message, { details: { path, problem } });
}
