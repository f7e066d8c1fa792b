import { AdppError } from "../model/errors.js";
import type { ArgSpec, DeviceDescription, FunctionSpec, SignalSpec } from "../model/messages.js";
import { resembles } from "../model/misspelt-keys.js";
import { toValue } from "../model/values.js";
import type {
  ArgDefinition,
  ArgDefinitions,
  DeviceDefinition,
  FunctionDefinition,
  SignalDefinition,
} from "./definitions.js";
import {
  ARG_KEYS,
  DEVICE_KEYS,
  FUNCTION_KEYS,
  SIGNAL_KEYS,
  warnOfMisspeltKey,
} from "./known-keys.js";

const SAFE_STATE = "safe_state";

const VALUE_TYPES = ["bool", "int64", "uint64", "double", "string", "bytes"];
const CATEGORIES = ["READ", "CONFIG", "ACTUATE"];

/** What a client is told of a device. Refuses a definition that ADPP could not carry truly. */
export function describe(device: DeviceDefinition, providerName: string): DeviceDescription {
  const where = `device "${device.id}"`;
  if (!device.id) throw invalid("a device", "has no id");
  // A device may have keys of its own, so only a misspelling of the one that stops it is refused.
  const misspelt = device.safeState ? undefined : Object.keys(device).find(resemblesSafeState);
  if (misspelt) throw invalid(where, `has the key ${misspelt}; did you mean safeState?`);
  warnOfMisspeltKey(where, device, DEVICE_KEYS);
  if (device.functions?.[SAFE_STATE]) {
    throw invalid(where, `declares ${SAFE_STATE} as a function; give it as safeState instead`);
  }
  const functions = Object.entries(device.functions ?? {}).map(([name, definition], index) =>
    describeFunction(name, definition, index + 1, `${where}, function ${name}`),
  );
  if (device.safeState) {
    const id = device.safeStateId ?? Math.max(0, ...functions.map((spec) => spec.id)) + 1;
    const definition = { id, description: "Put the outputs in their safe state", idempotent: true };
    functions.push({
      ...describeFunction(SAFE_STATE, definition, id, where),
      safetyProfile: SAFE_STATE,
    });
  }
  if (new Set(functions.map(({ id }) => id)).size < functions.length) {
    throw invalid(where, "has two functions with the same id");
  }
  return {
    id: device.id,
    providerName,
    type: device.type,
    typeVersion: device.typeVersion ?? "1",
    label: device.label ?? "",
    address: device.address ?? "",
    tags: device.tags ?? {},
    signals: Object.entries(device.signals ?? {}).map(([id, signal]) =>
      describeSignal(id, signal, `${where}, signal ${id}`),
    ),
    functions,
  };
}

function resemblesSafeState(key: string): boolean {
  return key !== "safeState" && resembles(key, "safeState");
}

function describeSignal(id: string, signal: SignalDefinition, where: string): SignalSpec {
  checkKeys(signal, SIGNAL_KEYS, where);
  checkChoice("type", signal.type, VALUE_TYPES, where);
  return {
    id,
    name: signal.name ?? id,
    description: signal.description ?? "",
    type: signal.type,
    unit: signal.unit ?? "",
    pollHintHz: signal.pollHintHz ?? (signal.default === false ? 0 : 1),
    staleAfterMs: uint32(signal.staleAfterMs ?? 0, "staleAfterMs", where),
  };
}

function describeFunction(
  name: string,
  definition: Omit<FunctionDefinition, "run">,
  position: number,
  where: string,
): FunctionSpec {
  const { category = "ACTUATE" } = definition;
  checkKeys(definition, FUNCTION_KEYS, where);
  checkChoice("category", category, CATEGORIES, where);
  if (definition.id === 0) throw invalid(where, "has the id 0, which means none");
  return {
    id: uint32(definition.id ?? position, "id", where),
    name,
    description: definition.description ?? "",
    category,
    allowedModes: definition.allowedModes ?? [],
    requiresLease: definition.requiresLease ?? false,
    safetyProfile: "",
    minIntervalMs: uint32(definition.minIntervalMs ?? 0, "minIntervalMs", where),
    idempotent: definition.idempotent ?? false,
    args: describeArgs(definition.args, `${where}, argument`),
    results: describeArgs(definition.results, `${where}, result`),
  };
}

function describeArgs(args: ArgDefinitions | undefined, where: string): ArgSpec[] {
  return Object.entries(args ?? {}).map(([name, arg]) =>
    describeArg(name, arg, `${where} ${name}`),
  );
}

function describeArg(name: string, arg: ArgDefinition, where: string): ArgSpec {
  checkKeys(arg, ARG_KEYS, where);
  checkChoice("type", arg.type, VALUE_TYPES, where);
  const [min, max] = [arg.min, arg.max].map((given) => {
    if (given === undefined) return undefined;
    const bound = toValue(arg.type, given)?.value;
    if (typeof bound === "bigint" || (typeof bound === "number" && !Number.isNaN(bound))) {
      return bound;
    }
    throw invalid(where, `has the bound ${given}, which its type ${arg.type} cannot hold`);
  });
  if (min !== undefined && max !== undefined && min > max) {
    throw invalid(where, `has a minimum of ${min} above its maximum of ${max}`);
  }
  if (arg.allowedValues && arg.type !== "string") {
    throw invalid(where, `has allowedValues, but is of type ${arg.type} rather than string`);
  }
  return {
    name,
    type: arg.type,
    unit: arg.unit ?? "",
    description: arg.description ?? "",
    required: !arg.optional,
    min,
    max,
    allowedValues: arg.allowedValues ?? [],
  };
}

function checkKeys(definition: object, known: readonly string[], where: string): void {
  // An instance of a class may have fields of its own.
  if (Object.getPrototypeOf(definition) !== Object.prototype) return;
  for (const key of Object.keys(definition)) checkChoice("key", key, known, where);
}

function checkChoice(what: string, found: string, choices: readonly string[], where: string): void {
  if (choices.includes(found)) return;
  throw invalid(where, `has the ${what} "${found}"; expected one of ${choices.join(", ")}`);
}

function uint32(value: number, key: string, where: string): number {
  if (value >>> 0 === value) return value;
  throw invalid(where, `has ${key} ${value}; expected a whole number from 0 to 4294967295`);
}

function invalid(where: string, problem: string): AdppError {
  return new AdppError("INVALID_DEFINITION", `${where} ${problem}`);
}
