import { configJsonSchema } from "../../../packages/core/src/model/config/json-schema.js";
import { code, oneOf, table } from "./markdown.js";
import { type Key, keysOf, type Schema } from "./schema-keys.js";

const HOOKS = "automation.mode_transition_hooks";

/** The mappings that have a table, with the heading that it is under. Other keys join their parent's. */
const TABLES: Record<string, string> = {
  runtime: "runtime-polling-health-and-logging",
  polling: "runtime-polling-health-and-logging",
  health: "runtime-polling-health-and-logging",
  logging: "runtime-polling-health-and-logging",
  recording: "recording-and-history",
  history: "recording-and-history",
  providers: "providers",
  "providers.restart_policy": "restarting",
  "providers.connection": "a-robots-connection",
  "providers.vloop": "a-vloop-target",
  "providers.nats": "a-provider-behind-a-bridge",
  http: "http",
  safety: "safety",
  "safety.safe_state.hooks": "calls",
  automation: "automation",
  "automation.parameters": "parameters",
  [`${HOOKS}.before_transition`]: "hooks",
  derived: "derived-signals",
  regulators: "regulators",
  alarms: "alarms",
  notify: "alarms",
  scripts: "scripts",
  telemetry: "telemetry",
};

/** The keys under these are the same as in another place, which is linked to instead. */
const REPEATED: Record<string, string> = {
  "safety.safe_state.setpoints": "#calls",
  [`${HOOKS}.before_transition.calls`]: "#calls",
  [`${HOOKS}.after_transition`]: "#hooks",
  "providers.connection.obstacles": "collisions.md",
};

/** The titles of the tables that serve several places. */
const TITLES: Record<string, string> = {
  "safety.safe_state.hooks": "Key of a call",
  [`${HOOKS}.before_transition`]: "Key of a hook",
};

const TYPE_NAMES: Record<string, string> = { string: "text", object: "mapping", array: "list" };

const isUnder = (path: string, parent: string) => path.startsWith(`${parent}.`);

function rangeOf(least: number | undefined, most: number | undefined) {
  // The ends of a 32-bit integer are no limit that anybody chose.
  const [min, max] = [least, most].map((end) => (Math.abs(end!) < 2 ** 31 - 1 ? end : undefined));
  if (min === undefined) return max === undefined ? "" : `up to ${max}`;
  return max === undefined ? `at least ${min}` : `${min} to ${max}`;
}

function typeOf(schema: Schema): string {
  if (schema.enum) return oneOf(schema.enum.map((value) => code(String(value))));
  const { anyOf = Array.isArray(schema.type) && schema.type.map((type) => ({ type })) } = schema;
  if (anyOf) {
    const names = new Set(anyOf.map(typeOf).flatMap((text) => text.split(/, | or /)));
    if (names.has("number")) names.delete("integer");
    names.delete("null");
    return oneOf([...names]);
  }
  const { type, items, minItems, maxItems, maxLength, exclusiveMinimum, multipleOf } = schema;
  const entry = (items as Schema | undefined)?.type;
  const limits = [
    rangeOf(schema.minimum, schema.maximum),
    exclusiveMinimum !== undefined && `above ${exclusiveMinimum}`,
    multipleOf && `a multiple of ${multipleOf}`,
    maxLength && `up to ${maxLength} characters`,
    maxItems ? `${rangeOf(minItems, maxItems)} entries` : minItems && "not empty",
  ];
  const name = entry === "string" || entry === "integer" ? `list of ${named(entry)}s` : named(type);
  return [name, ...limits].filter(Boolean).join(", ");
}

const named = (type: Schema["type"]) => TYPE_NAMES[String(type)] ?? String(type);

function defaultOf({ schema, isRequired }: Key) {
  if (isRequired) return "required";
  const value = schema.default;
  const text = typeof value === "string" ? value : JSON.stringify(value ?? {});
  return ["", "[]", "{}"].includes(text) ? "" : code(text.replaceAll(",", ", "));
}

/** The key's name is given from `list` on, since each entry of a list starts afresh. */
function rowOf(key: Key, list: string | undefined) {
  const { path, schema } = key;
  // A default that the loader works out cannot be in the schema, so it ends the description.
  const [, meaning, inWords] = /^(.*?)\.?(?: Default: (.*)\.)?$/.exec(schema.description ?? "")!;
  if (!meaning) throw new Error(`the key ${path} needs a description in the schema`);
  const name = code(list ? path.slice(list.length + 1) : path);
  const target = path in TABLES ? `#${TABLES[path]}` : REPEATED[path];
  const link = target ? `[${name}](${target})` : name;
  return [link, typeOf(schema), inWords ?? defaultOf(key), meaning];
}

/** A table for each section of the runtime file. Every key is in exactly one. */
export function runtimeKeyRegions() {
  const keys = keysOf(configJsonSchema()).filter(
    ({ path, schema }) =>
      !schema.not && !Object.keys(REPEATED).some((parent) => isUnder(path, parent)),
  );
  const parents = Object.keys(TABLES).sort((a, b) => b.length - a.length);
  const rowsUnder = (parent: string | undefined, list?: string) =>
    keys
      .filter(({ path }) => parents.find((one) => isUnder(path, one)) === parent)
      .map((key) => rowOf(key, list));

  const sections = rowsUnder(undefined).map(([name, , , meaning]) => [name, meaning]);
  const regions: Record<string, string> = { keys: table(["Section", "Meaning"], sections) };
  for (const parent of parents) {
    const list = keys.findLast(
      ({ path, schema }) => schema.type === "array" && isUnder(`${parent}.`, path),
    )?.path;
    const title = list ? (TITLES[list] ?? `Key of an entry under ${code(list)}`) : "Key";
    const header = [title, "Type", "Default", "Meaning"];
    regions[`keys under ${parent}`] = table(header, rowsUnder(parent, list));
  }
  return regions;
}
