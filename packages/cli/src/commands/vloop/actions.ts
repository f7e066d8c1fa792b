import { BowlerError, readVloopMap, readVloopPreset } from "@bowler-sdk/core";
import {
  formatPreset,
  formatValue,
  generateTypes,
  parseMap,
  parseValue,
  ReferenceTarget,
  validateParameter,
  validatePreset,
} from "@bowler-sdk/vloop";
import type { MemoryOptions, ParameterMap, TargetEvent, VloopClient } from "@bowler-sdk/vloop";
import { writeOutput } from "../../write-output.js";
import { renderDifference, renderJson, renderTree } from "./render.js";
import { withView, type TargetFlags } from "./view.js";

export interface Flags extends TargetFlags {
  readonly dryRun?: boolean;
  readonly split?: boolean;
  readonly json?: boolean;
  readonly output?: string;
}

export interface RunFlags extends MemoryOptions {
  readonly map: string;
  readonly quirks?: boolean;
  readonly verbose?: boolean;
}

export async function runTarget(flags: RunFlags): Promise<void> {
  const map = await readVloopMap(flags.map, parseMap);
  const isVerbose = flags.verbose ?? process.stderr.isTTY;
  const target = await ReferenceTarget.start({
    ...flags,
    map,
    onEvent(event) {
      if (isVerbose || event.type === "check_failed") logTargetEvent(event);
    },
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void target.stop());
  console.error(`Target ready in ${flags.memory}, with ${map.parameters.size} parameters`);
  const failure = await target.ended;
  if (failure) throw failure;
}

function logTargetEvent(event: TargetEvent): void {
  if (event.type === "check_failed") {
    console.error(`${event.component}: dropped, since ${event.reason}`);
    return;
  }
  const values = Object.entries(event.values).map(([key, value]) => `${key}=${formatValue(value)}`);
  console.error(`${event.component}: active ${values.join(" ")}`);
}

export function showMap(flags: Flags): Promise<void> {
  return withView(flags, (view) => {
    console.log(flags.json ? renderJson(view) : renderTree(view));
    if (view.client && !flags.json) console.log(`\n${describePhase(view.client)}`);
  });
}

export function setValue(name: string, json: string, flags: Flags): Promise<void> {
  refuseToSendToMap(flags);
  return withView(flags, async ({ map, client }) => {
    const value = validateParameter(map, name, readArgument(map, name, json));
    const sent = client && !flags.dryRun ? await client.set(name, value) : undefined;
    console.log(`${name} = ${formatValue(value)}: ${sent?.status ?? "valid, not sent"}`);
    if (sent && client?.phase === "unconfigured") console.error(describePhase(client));
  });
}

/** A shell strips the quotes of `"ready"`, so where text is wanted a bare word is text. */
function readArgument(map: ParameterMap, name: string, json: string): unknown {
  const parameter = map.parameters.get(name);
  // The unknown name is then the fault to report.
  if (!parameter) return json;
  try {
    return parseValue(json);
  } catch (error) {
    const wantsText = ["String", "Enum"].includes(parameter.type) && !parameter.arrayLength;
    if (wantsText && !json.startsWith('"')) return json;
    throw error;
  }
}

export function applyPreset(file: string, flags: Flags): Promise<void> {
  refuseToSendToMap(flags);
  return withView(flags, async (view) => {
    const { map, client } = view;
    const values = await readVloopPreset(file, map.parameters, (data) => validatePreset(map, data));
    console.log(renderDifference(view, values));
    if (!client || flags.dryRun) {
      console.log("Valid, not sent.");
      return;
    }
    await client.setMany(values, { split: flags.split });
    const names = Object.keys(values);
    const active = names.filter((name) => client.state(name).status === "active");
    console.log(`${names.length} accepted, ${active.length} seen active. ${describePhase(client)}`);
  });
}

export function savePreset(file: string | undefined, flags: Flags): Promise<void> {
  return withView(flags, async (view) => {
    const states = [...view.map.parameters.keys()].map((name) => ({ name, ...view.state(name) }));
    const known = states.flatMap(({ name, status, value }) =>
      value === undefined || status === "unknown" ? [] : [[name, value] as const],
    );
    if (known.length === 0)
      throw new BowlerError("NO_VALUES", "no value is known, so none is saved");
    const format = file?.toLowerCase().endsWith(".json") ? "json" : "yaml";
    await writeOutput(formatPreset(Object.fromEntries(known), format), file);
    const unknown = states.filter(({ status }) => status === "unknown").map(({ name }) => name);
    if (unknown.length > 0) console.error(`WARNING: left out, as unknown: ${unknown.join(", ")}`);
  });
}

export function writeTypes(flags: Flags): Promise<void> {
  return withView(flags, ({ map }) => writeOutput(generateTypes(map), flags.output));
}

function refuseToSendToMap({ map, dryRun }: Flags): void {
  if (map === undefined || dryRun) return;
  const hint = "add --dry-run to validate alone, or use --memory FILE to reach a target";
  throw new BowlerError("INVALID_OPTION", `a map file takes no values: ${hint}`);
}

function describePhase(client: VloopClient): string {
  const unset = client.unset().map((name) => `\n  ${name}`);
  return `The target is ${client.phase}${unset.length > 0 ? `, and waits for:${unset.join("")}` : "."}`;
}
