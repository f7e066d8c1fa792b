// The type of a configured call's argument is known only once its device has been described.
import type { FunctionSpec, ValueType } from "@bowler-sdk/adpp";
import type { KeyPath, SourceDocument } from "../../base/files/document.js";
import { parseBoolean, parseInteger, parseNumber } from "./scalar-text.js";
import type { CallConfig } from "./types.js";

type Args = CallConfig["args"];
type Calls = readonly { readonly args: Args }[];

/** The parts of a checked config that hold calls. */
interface WithCalls {
  readonly safety: { readonly safe_state: { readonly hooks: Calls; readonly setpoints: Calls } };
  readonly alarms: readonly { readonly calls?: Calls }[];
  readonly regulators: readonly { readonly output: { readonly args?: Args } }[];
  readonly automation: {
    readonly mode_transition_hooks: Readonly<Record<string, readonly { readonly calls: Calls }[]>>;
  };
}

/** How each argument was written, since `007` is 7 to one function and a name to another. */
const spellings = new WeakMap<Args, ReadonlyMap<string, string | undefined>>();

export function noteSpellings(
  { safety, alarms, regulators, automation }: WithCalls,
  document: SourceDocument,
): void {
  const noteArgs = (args: Args, path: KeyPath): void => {
    const textOf = (name: string): [string, string | undefined] => [
      name,
      document.textAt([...path, "args", name]),
    ];
    spellings.set(args, new Map(Object.keys(args).map(textOf)));
  };
  const note = (calls: Calls, path: KeyPath): void => {
    for (const [index, { args }] of calls.entries()) noteArgs(args, [...path, index]);
  };
  for (const [index, { output }] of regulators.entries())
    noteArgs(output.args ?? {}, ["regulators", index, "output"]);
  for (const [index, { calls = [] }] of alarms.entries()) note(calls, ["alarms", index, "calls"]);
  for (const list of ["hooks", "setpoints"] as const)
    note(safety.safe_state[list], ["safety", "safe_state", list]);
  for (const [when, hooks] of Object.entries(automation.mode_transition_hooks)) {
    for (const [index, { calls }] of hooks.entries())
      note(calls, ["automation", "mode_transition_hooks", when, index, "calls"]);
  }
}

/** Each argument as its declared type. One that does not convert is left for the call's own check. */
export function argumentsFor(spec: FunctionSpec, args: Args): Record<string, unknown> {
  const converted = Object.entries(args).map(([name, value]): [string, unknown] => {
    const type = spec.args.find((arg) => arg.name === name)?.type;
    const text = spellings.get(args)?.get(name) ?? (typeof value === "string" ? value : undefined);
    return [name, (text === undefined ? undefined : convert(text, type)) ?? value];
  });
  return Object.fromEntries(converted);
}

function convert(text: string, type: ValueType | "unknown" | undefined): unknown {
  switch (type) {
    case "bool":
      return /^[01]$/.test(text) ? text === "1" : parseBoolean(text);
    case "int64":
    case "uint64":
    case "double":
      // An integer stays one, so that the check can refuse it if a double would round it.
      return parseInteger(text) ?? parseNumber(text);
    case "string":
      return text;
    default:
      return undefined;
  }
}
