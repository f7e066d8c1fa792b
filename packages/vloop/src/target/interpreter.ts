// Turns the body of a record into replies and pending values.
import { LONGEST_REPLY_BYTES, notFound, SUCCESS } from "../commands/replies.js";
import { isList, isRecord, parseLossless } from "../json.js";
import { convert } from "./convert.js";
import type { ParameterStore } from "./parameter-store.js";
import { echo, fatal, kindOf, numberOf, overflows } from "./wire-values.js";

/** The largest batch that a real target was seen to survive. */
const LARGEST_BATCH = 3000;

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Yields one reply for each command. What is not JSON, or is a lone scalar, gets none. */
export function* interpret(
  body: Buffer,
  store: ParameterStore,
  quirks: boolean,
): Generator<string> {
  const record = parseRecord(body);
  const commands = isList(record) ? record : isRecord(record) ? [record] : [];
  if (quirks && commands.length > LARGEST_BATCH) fatal("a batch that fills the parser", quirks);
  for (const command of commands) {
    const reply = execute(command, store, quirks);
    yield Buffer.byteLength(reply) > LONGEST_REPLY_BYTES
      ? fatal(`the warning would be longer than ${LONGEST_REPLY_BYTES} bytes`, quirks)
      : reply;
  }
}

function parseRecord(body: Buffer): unknown {
  const end = body.indexOf(0);
  try {
    const record = parseLossless(utf8.decode(end < 0 ? body : body.subarray(0, end)));
    return overflows(record) ? undefined : record;
  } catch {
    return undefined;
  }
}

function execute(command: unknown, store: ParameterStore, quirks: boolean): string {
  if (!isRecord(command)) return invalid("", command);
  const missing = ["name", "value", "version"].find((key) => !Object.hasOwn(command, key));
  if (missing) return invalid("", command, `required property '${missing}' not found in object`);
  const { name, value, version } = command;
  if (typeof name !== "string") return invalid("/name", name);
  if (name === "") return invalid("/name", name, "instance is too short as per minLength:1");
  if (value === null || isRecord(value)) return invalid("/value", value);
  if (!isList(version)) return invalid("/version", version);

  const [major] = version;
  const kind = kindOf(major);
  if (kind !== "number" && kind !== "boolean") return fatal("the version has no major", quirks);
  if (kind === "boolean" || numberOf(major) !== 0) {
    return `Inconsistent major version of the communication interface! Provided version: ${Math.trunc(numberOf(major))}, expected version: 0.\n`;
  }

  const parameter = store.map.parameters.get(name);
  if (!parameter) return notFound(name);
  const { elements, warning } = convert(parameter, value, quirks);
  if (elements) store.write(parameter, elements, warning === undefined);
  return warning ?? SUCCESS;
}

function invalid(pointer: string, json: unknown, problem = "unexpected instance type"): string {
  return `Command invalid: At ${pointer} of ${echo(json)} - ${problem}\n`;
}
