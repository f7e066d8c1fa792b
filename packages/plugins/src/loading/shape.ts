import { inspect } from "node:util";
import type { DriverResourceModel } from "../contracts/driver.js";
import {
  isKnownKind,
  PLUGIN_KINDS,
  type KnownPluginKind,
  type PluginKind,
  type PluginOfKind,
} from "../contracts/kinds.js";
import { PluginError } from "../errors.js";

interface Fault {
  readonly member: string;
  readonly expected: string;
  readonly found: unknown;
}

type Rule = (value: unknown, member: string) => Fault | undefined;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function is(expected: string, test: (value: unknown) => boolean): Rule {
  return (found, member) => (test(found) ? undefined : { member, expected, found });
}

function optional(rule: Rule): Rule {
  return (value, member) => (value === undefined ? undefined : rule(value, member));
}

function integer(min: number, max: number): Rule {
  const fits = (value: unknown): boolean =>
    typeof value === "number" && Number.isInteger(value) && value >= min && value <= max;
  return is(`a whole number from ${min} to ${max}`, fits);
}

function oneOf(...choices: string[]): Rule {
  return is(`one of ${choices.join(", ")}`, (value) => choices.includes(value as string));
}

function object(rules: Record<string, Rule>): Rule {
  return (found, member) => {
    if (!isRecord(found)) return { member, expected: "an object", found };
    return Object.entries(rules)
      .map(([key, rule]) => rule(found[key], `${member}.${key}`))
      .find(Boolean);
  };
}

/** For what holds a bound, where a misspelt key would be a limit that does not hold. */
function exactly(rules: Record<string, Rule>): Rule {
  const expected = `absent (the keys are ${Object.keys(rules).join(", ")})`;
  const absent = is(expected, (value) => value === undefined);
  return (value, member) => {
    const given = Object.keys(isRecord(value) ? value : {}).map((key) => [key, absent] as const);
    return object({ ...Object.fromEntries(given), ...rules })(value, member);
  };
}

function recordOf(rule: Rule): Rule {
  return (value, member) => {
    const keys = Object.keys(isRecord(value) ? value : {});
    return object(Object.fromEntries(keys.map((key) => [key, rule])))(value, member);
  };
}

function listOf(rule: Rule): Rule {
  return (found, member) =>
    Array.isArray(found)
      ? found.map((item, index) => rule(item, `${member}[${index}]`)).find(Boolean)
      : { member, expected: "an array", found };
}

function all(...rules: Rule[]): Rule {
  return (value, member) => rules.map((rule) => rule(value, member)).find(Boolean);
}

/** Types by name, of which there must be one at least. */
function some(rule: Rule): Rule {
  const filled = is("an object with at least one type", (value) => {
    return isRecord(value) && Object.keys(value).length > 0;
  });
  return all(filled, recordOf(rule));
}

function types(...rules: Rule[]): Rule {
  return object({ types: some(all(...rules)) });
}

const method = is("a function", (value) => typeof value === "function");
const text = is("a string", (value) => typeof value === "string");
const positive = is("a number above 0", (value) => typeof value === "number" && value > 0);
const scalar = is("a number, a boolean or a string", (value) =>
  ["number", "boolean", "string"].includes(typeof value),
);
const source = is(
  "text or a file URL",
  (value) => typeof value === "string" || value instanceof URL,
);

const flag = is("a boolean", (value) => typeof value === "boolean");
const bound = is("a number", (value) => typeof value === "number" && !Number.isNaN(value));
const bounded = { description: optional(text), min: optional(bound), max: optional(bound) };
const setting = exactly({ default: scalar, ...bounded, integer: optional(flag) });
const fieldsOf = (...kinds: string[]): Rule =>
  optional(
    recordOf(
      exactly({
        type: oneOf(...kinds),
        unit: optional(text),
        ...bounded,
        optional: optional(flag),
      }),
    ),
  );
const fields = fieldsOf("number", "boolean", "string");
const driverFields = fieldsOf("number", "boolean", "string", "bytes");

/** The functions that the SDK gives a resource. */
const TAKEN_FUNCTIONS = ["set", "safe_state", "hold", "release"];
const taken = is("named otherwise, since the SDK has that function", (value) => !value);

const idRange = is("the lowest and the highest id, as whole numbers from 0", (value) => {
  if (!Array.isArray(value) || value.length !== 2 || !value.every(Number.isInteger)) return false;
  const [low, high] = value as [number, number];
  return low >= 0 && low <= high;
});

const driver = object({
  resources: some(
    object({ ids: optional(idRange), settings: optional(recordOf(setting)), configure: method }),
  ),
  baud: optional(integer(300, 100_000_000)),
  connect: method,
  scanner: optional(object({ bauds: listOf(integer(300, 100_000_000)), scan: method })),
  calibrator: optional(object({ calibrate: method, restore: optional(method) })),
});

const SPEEDS = { speed: optional(positive), freeSpeed: optional(positive) };

const driverModel = object({
  command: driverFields,
  readings: driverFields,
  safe: optional(
    is("hold, release, a number or a boolean", (value) => {
      const isWord = value === "hold" || value === "release";
      return isWord || typeof value === "boolean" || Number.isFinite(value);
    }),
  ),
  releasable: optional(flag),
  positional: optional(flag),
  ...SPEEDS,
  functions: optional(
    all(
      object(Object.fromEntries(TAKEN_FUNCTIONS.map((name) => [name, taken]))),
      recordOf(
        exactly({
          description: optional(text),
          args: driverFields,
          results: driverFields,
          readOnly: optional(flag),
        }),
      ),
    ),
  ),
});

/** A driver takes the place of pins and firmware. */
const driverAlone: Rule = (value, member) => {
  if (!isRecord(value) || value.driver === undefined) return undefined;
  return object({
    pins: is("empty beside a driver", (pins) => Array.isArray(pins) && pins.length === 0),
    firmware: is("absent beside a driver", (firmware) => firmware === undefined),
  })(value, member);
};

const pin = object({
  number: integer(0, 255),
  name: optional(text),
  abilities: listOf(oneOf("digitalIn", "digitalOut", "analogIn", "analogOut", "servo")),
  reservedFor: optional(text),
});

const i2cAddress = integer(0x08, 0x77);

/** Without the check, a chip that lost power would go on giving wrong values. */
const checkedSetUp: Rule = (value, member) =>
  isRecord(value) && value.setUp !== undefined
    ? object({ isSetUp: method })(value, member)
    : undefined;

const i2cType = object({
  addresses: all(
    listOf(i2cAddress),
    is("a list of at least one address", (value) => Array.isArray(value) && value.length > 0),
  ),
  alsoAnswers: optional(listOf(i2cAddress)),
  settings: optional(recordOf(setting)),
  chipSettings: optional(recordOf(setting)),
  setUp: optional(method),
  isSetUp: optional(method),
  configure: method,
});

/** A plugin that has I2C types needs no others. */
function resourceTypes(rule: Rule): Rule {
  return (value, member) =>
    isRecord(value) && value.i2cTypes !== undefined
      ? object({ types: recordOf(rule), i2cTypes: some(all(i2cType, checkedSetUp)) })(value, member)
      : types(rule)(value, member);
}

const target = object({
  platform: text,
  chip: text,
  clockHz: positive,
  flashBytes: positive,
  ramBytes: positive,
  upload: object({ protocol: text, bauds: listOf(positive), quietMs: optional(positive) }),
});

const SHAPES: Record<KnownPluginKind, Rule> = {
  device: types(
    object({
      label: text,
      pins: listOf(pin),
      adc: optional(object({ bits: integer(1, 16), volts: positive })),
      i2c: optional(
        object({ data: integer(0, 255), clock: integer(0, 255), safeBytes: integer(0, 1024) }),
      ),
      judge: optional(method),
      firmware: optional(
        object({
          target,
          version: optional(integer(1, 65_535)),
          i2cDriver: optional(source),
          chooseDriver: optional(method),
          generate: method,
        }),
      ),
      driver: optional(driver),
    }),
    driverAlone,
  ),
  resource: resourceTypes(
    object({
      id: integer(1, 255),
      sendLength: integer(0, 61),
      receiveLength: integer(0, 61),
      pinCounts: listOf(integer(0, 52)),
      pinNeeds: method,
      interruptPins: optional(method),
      timer: optional(oneOf("pulses", "tone")),
      settings: optional(recordOf(setting)),
      configure: method,
      firmware: optional(recordOf(source)),
      extended: optional(
        object({
          sendLength: integer(0, 61),
          receiveLength: integer(0, 61),
          firmware: optional(recordOf(source)),
        }),
      ),
    }),
  ),
  toolchain: object({ compile: method, flash: method, probe: optional(method) }),
  simulator: (value, member) => {
    const entry = isRecord(value) && value.level === "board" ? "start" : "initialise";
    const level = oneOf("resource", "board");
    return object({ level, [entry]: method, startDevice: optional(method) })(value, member);
  },
  provider: object({ configSchema: object({}), check: optional(method), create: method }),
};

/** Throws an error that names the plugin and the first member that breaks its kind's contract. */
export function checkShape<Kind extends PluginKind>(
  exported: unknown,
  kind: Kind,
  plugin: string,
): asserts exported is PluginOfKind[Kind] {
  if (!isKnownKind(kind)) {
    const message = `there is no kind of plugin "${kind}"; the kinds are ${PLUGIN_KINDS.join(", ")}`;
    throw new PluginError("WRONG_PLUGIN_KIND", message, { details: { plugin } });
  }
  const fault = SHAPES[kind](exported, "default");
  if (!fault) return;
  throw new PluginError(
    "INVALID_PLUGIN",
    `${plugin} is not a ${kind} plugin: its export ${describeFault(fault)}`,
    { details: { plugin, member: fault.member } },
  );
}

/** What is wrong with the fields that a resource type's `configure` gave, if anything. */
export function problemOfFields(model: {
  command?: unknown;
  readings?: unknown;
}): string | undefined {
  const fault =
    fields(model.command, "command") ??
    fields(model.readings, "readings") ??
    object({
      ...SPEEDS,
      acceleration: optional(positive),
      countsFrom: optional(is("a number", Number.isFinite)),
      homePosition: optional(is("a number", Number.isFinite)),
    })(model, "model");
  return fault && describeFault(fault);
}

/** What is wrong with the model that the `configure` of a driver's type gave, if anything. */
export function problemOfDriverModel(model: unknown): string | undefined {
  const fault = driverModel(model, "model");
  if (fault) return describeFault(fault);
  const { command, safe, releasable } = model as DriverResourceModel;
  if (command && safe === undefined) return "model has a command but no safe value";
  if (!command && releasable) return "model is releasable but has no command";
  if (safe === "release" && !releasable)
    return "model has release as its safe value, but is not releasable";
  return undefined;
}

function describeFault({ member, expected, found }: Fault): string {
  const shown = inspect(found, { depth: 0, breakLength: Infinity, maxStringLength: 40 });
  return `${member} should be ${expected}, but is ${shown}`;
}
