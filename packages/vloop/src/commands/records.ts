// Packs commands into records that a real target can parse, and answer in full.
import { VloopError } from "../errors.js";
import { FEEDBACK_QUEUE, LENGTH_BYTES } from "../layout.js";
import { valueLiteral } from "../map/format-map.js";
import type { Component, Parameter, ParameterMap } from "../map/model.js";
import { LONGEST_REPLY_BYTES, MOST_REPLIES, notFound } from "./replies.js";
import type { Command } from "./validate.js";

/** How a command spells `version`. Real targets need the array; the documentation says string. */
export type VersionForm = "array" | "string";

export interface Encoded extends Command {
  readonly json: string;
  readonly load: Load;
}

interface Load {
  readonly bytes: number;
  readonly elements: number;
  /** The room that the replies need if the target knows none of the names. */
  readonly warningBytes: number;
}

export interface PackOptions {
  readonly versionForm: VersionForm;
  /** Whether a component too large for one record may go in several while it is active. */
  readonly split: boolean;
  readonly isUnset: (parameter: Parameter) => boolean;
}

// The target parses in a 1 MiB arena that silently recycles itself; these stay well inside it.
const MOST_BYTES = 128 * 1024;
const MOST_ELEMENTS = 8192;
/** Left free for the answer to a marker, which follows a record that timed out. */
const MARKER_ROOM = 80;
const NOT_FOUND_BYTES = notFound("").length;

export function commandJson(name: string, valueJson: string, form: VersionForm): string {
  const version = form === "array" ? "[0,1,0]" : '"0.1.0"';
  return `{"name":${JSON.stringify(name)},"value":${valueJson},"version":${version}}`;
}

export function recordBody(record: readonly Encoded[]): string {
  const commands = record.map(({ json }) => json).join(",");
  return record.length === 1 ? commands : `[${commands}]`;
}

/** A component's commands stay in one record, and components keep the order in which they came. */
export function packRecords(
  map: ParameterMap,
  commands: readonly Command[],
  options: PackOptions,
): Encoded[][] {
  const records: Encoded[][] = [];
  for (const [component, own] of byComponent(map, commands)) {
    const group = own.map((command) => encode(command, options.versionForm));
    for (const part of fits(group) ? [group] : divide(component, group, options)) {
      const last = records.at(-1);
      // Sharing a record is optional, so it is done only where even warnings would all fit.
      if (last && fits([...last, ...part], FEEDBACK_QUEUE.capacity - MARKER_ROOM)) {
        last.push(...part);
      } else {
        records.push(part);
      }
    }
  }
  return records;
}

const owners = new WeakMap<ParameterMap, Map<string, Component>>();

function byComponent(map: ParameterMap, commands: readonly Command[]): Map<Component, Command[]> {
  const ownerOf =
    owners.get(map) ??
    new Map(
      map.components.flatMap((owner) => owner.parameters.map((own) => [own.fullName, owner])),
    );
  owners.set(map, ownerOf);
  const groups = new Map<Component, Command[]>();
  for (const command of commands) {
    const owner = ownerOf.get(command.parameter.fullName);
    if (owner) groups.set(owner, [...(groups.get(owner) ?? []), command]);
  }
  return groups;
}

function encode({ parameter, value }: Command, form: VersionForm): Encoded {
  const { fullName, type, arrayLength = 1 } = parameter;
  const json = commandJson(fullName, valueLiteral(type, value), form);
  const warning = NOT_FOUND_BYTES + Buffer.byteLength(fullName);
  const bytes = Buffer.byteLength(json) + 1;
  if (warning > LONGEST_REPLY_BYTES) {
    throw tooLarge(`${fullName} is so long a name that a warning about it would kill the target`);
  }
  if (bytes > MOST_BYTES || arrayLength > MOST_ELEMENTS) {
    const found = `the value of ${fullName} has ${bytes} bytes in ${arrayLength} element(s)`;
    throw tooLarge(`${found}; a target safely parses ${MOST_BYTES} bytes in ${MOST_ELEMENTS}`);
  }
  const load = { bytes, elements: arrayLength, warningBytes: LENGTH_BYTES + warning };
  return { parameter, value, json, load };
}

function fits(record: readonly Encoded[], warningRoom = Infinity): boolean {
  const total = (key: keyof Load): number => record.reduce((sum, { load }) => sum + load[key], 0);
  return (
    record.length <= MOST_REPLIES &&
    total("warningBytes") <= warningRoom &&
    total("bytes") <= MOST_BYTES &&
    total("elements") <= MOST_ELEMENTS
  );
}

/**
 * Splits a component's commands into records. An unset parameter goes last, because the component
 * stays inactive until then, and so never runs with a mixture of old and new values.
 */
function divide(component: Component, group: Encoded[], options: PackOptions): Encoded[][] {
  const { isUnset, split } = options;
  if (!split && !component.isRoot && !component.parameters.some(isUnset)) {
    throw tooLarge(
      `${group.length} values of ${component.fullName} do not fit one record, which takes ` +
        `${MOST_REPLIES} commands and ${MOST_BYTES} bytes. In several, a mixture of old and new ` +
        "values would be active in between: send fewer, or allow that with the option split",
    );
  }
  const parts: Encoded[][] = [];
  const rank = ({ parameter }: Encoded): number => Number(isUnset(parameter));
  for (const command of group.toSorted((a, b) => rank(a) - rank(b))) {
    const last = parts.at(-1);
    if (last && fits([...last, command], FEEDBACK_QUEUE.capacity - MARKER_ROOM)) last.push(command);
    else parts.push([command]);
  }
  return parts;
}

function tooLarge(problem: string): VloopError {
  return new VloopError("RECORD_TOO_LARGE", problem);
}
