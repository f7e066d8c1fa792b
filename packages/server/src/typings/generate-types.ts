import type { Device } from "@bowler-sdk/core";
import type { ApiClient } from "../client/api-client.js";
import { parseJson, stringifyJson } from "../client/json.js";
import type { ApiArgument, ApiCapabilities, ApiDevice, ApiFunction } from "../client/types.js";
import { wholeBody } from "../http/wire/devices.js";

type Described = ApiDevice & { readonly capabilities: ApiCapabilities };

const ARGUMENT_TYPES = {
  double: "number",
  int64: "number | bigint",
  uint64: "number | bigint",
  bool: "boolean",
  string: "string",
  bytes: "Uint8Array",
  unknown: "never",
};

/**
 * The source of a TypeScript module that declares `Machine`, for `startRuntime<Machine>()`,
 * `TypedScriptContext<Machine>` and `new ApiClient<Machine>()`. It takes a running machine's
 * client, or devices as `runtime.devices()` and `discoverDevices()` give them.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { generateTypes } from "bowler-sdk/server";
 *
 * await writeFile("machine.d.ts", await generateTypes(runtime.devices()));
 * ```
 */
export async function generateTypes(
  source: Pick<ApiClient, "get"> | readonly Device[],
): Promise<string> {
  const devices =
    "get" in source
      ? (await source.get<{ devices: Described[] }>("/v0/devices?capabilities=true")).devices
      : (parseJson(stringifyJson(source.map(wholeBody))) as Described[]);
  const machine = block("export interface Machine", devices.flatMap(deviceLines), "");
  return ["// Written by `bowler types`. Do not edit.", ...machine, ""].join("\n");
}

function deviceLines(device: Described): string[] {
  const { provider_id, device_id, display_name, type, capabilities } = device;
  const signals = capabilities.signals.flatMap((signal) => [
    ...comment(
      signal.description ?? (signal.label === signal.signal_id ? "" : signal.label),
      signal.unit,
    ),
    `${key(signal.signal_id)}: ${JSON.stringify(signal.value_type)};`,
  ]);
  return [
    ...comment(display_name === device_id ? "" : display_name, type),
    ...block(`${key(`${provider_id}/${device_id}`)}:`, [
      ...block("signals:", signals),
      ...block("functions:", capabilities.functions.flatMap(functionLines)),
    ]),
  ];
}

function functionLines({ name, label, args, results }: ApiFunction): string[] {
  const given = Object.entries(args).flatMap(([argument, spec]) => [
    ...comment(spec.description, spec.unit, boundsOf(spec)),
    `${key(argument)}${spec.required ? "" : "?"}: ${argumentType(spec)};`,
  ]);
  const answered = Object.entries(results).flatMap(([result, { description, unit, type }]) => [
    ...comment(description, unit),
    `${key(result)}: ${JSON.stringify(type)};`,
  ]);
  return [
    ...comment(label),
    ...block(`${key(name)}:`, [...block("args:", given), ...block("results:", answered)]),
  ];
}

function argumentType({ type, allowed_values: choices }: ApiArgument): string {
  if (type === "string" && choices) return choices.map((one) => JSON.stringify(one)).join(" | ");
  return Object.hasOwn(ARGUMENT_TYPES, type) ? ARGUMENT_TYPES[type] : "never";
}

function boundsOf({ min, max }: ApiArgument): string {
  if (min !== undefined && max !== undefined) return `${min} to ${max}`;
  if (min !== undefined) return `at least ${min}`;
  return max === undefined ? "" : `at most ${max}`;
}

function block(head: string, lines: readonly string[], end = ";"): string[] {
  // An empty `{}` would accept any key.
  if (lines.length === 0 && head === "args:") return ["args: Record<string, never>;"];
  if (lines.length === 0) return [end ? `${head} Record<never, never>;` : `${head} {}`];
  return [`${head} {`, ...lines.map((line) => `  ${line}`), `}${end}`];
}

function key(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name);
}

/** A provider's words must stay a comment, and must not instruct the compiler. */
function comment(...parts: (string | undefined)[]): string[] {
  const text = parts.filter(Boolean).join("; ").replaceAll(/\s+/g, " ");
  return text ? [`/** ${text.replaceAll("*/", "*\\/").replaceAll("@", "\\@")} */`] : [];
}
