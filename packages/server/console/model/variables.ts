// The variables of running scripts. Those of a script that has ended stay, marked as such.
import { batch, signal } from "@preact/signals";
import { read } from "./api.js";
import { flatten } from "./flatten.js";
import { forget, keyOf, notePolled, noteQuality, noteStreamed, type Source } from "./samples.js";
import type { ApiVariable, ApiVariableValue } from "./wire.js";

const MAX_ENDED_SCRIPTS = 10;

/** A variable, or a member of one. */
export interface Part extends Source {
  readonly variable: string;
  readonly type: ApiVariableValue["type"];
}

export interface Script {
  readonly name: string;
  readonly isRunning: boolean;
  readonly parts: readonly Part[];
}

export const scripts = signal<readonly Script[]>([]);

export async function readVariables(): Promise<void> {
  const askedAt = performance.now();
  const reply = await read<{ scripts: { name: string; variables: ApiVariable[] }[] }>(
    "/v0/scripts",
  );
  batch(() => {
    const running = reply.scripts.map(({ name, variables }): Script => {
      const parts = variables.flatMap((variable) =>
        flatten(variable).map(({ value, ...member }) => {
          const part = partOf(name, variable, member.name, value);
          notePolled(part, { value, quality: "OK" }, askedAt);
          return part;
        }),
      );
      return { name, isRunning: true, parts };
    });
    const ended = scripts.peek().filter(({ name }) => !running.some((one) => one.name === name));
    for (const part of ended.flatMap(({ parts }) => parts)) noteQuality(part, "ENDED");
    const kept = ended.filter(({ parts }) => parts.length > 0).slice(0, MAX_ENDED_SCRIPTS);
    show([...running, ...kept.map((script) => ({ ...script, isRunning: false }))]);
  });
}

/** A script may end before the next listing, so what it sets is listed at once. */
export function noteVariable(owner: string, variable: ApiVariable, at: number): void {
  const parts = flatten(variable).map(({ name, value }) => {
    const part = partOf(owner, variable, name, value);
    noteStreamed(part, { value, quality: "OK" }, at);
    return part;
  });
  const script = scripts.peek().find(({ name }) => name === owner);
  if (script?.parts.some((part) => part.variable === variable.name)) return;
  const grown = { name: owner, isRunning: true, parts: [...(script?.parts ?? []), ...parts] };
  scripts.value = script
    ? scripts.peek().map((one) => (one === script ? grown : one))
    : [grown, ...scripts.peek()];
}

export function findPart({ owner, name }: Source): Part | undefined {
  const script = scripts.value.find((one) => one.name === owner);
  return script?.parts.find((part) => part.name === name);
}

/** The value with its bytes, which neither the listing nor the stream carries. */
export async function readWhole(part: Part): Promise<ApiVariableValue | undefined> {
  const query = new URLSearchParams({ script: part.owner, name: part.variable });
  const variable = await read<ApiVariable>(`/v0/scripts/variable?${query.toString()}`);
  return flatten(variable).find(({ name }) => name === part.name)?.value;
}

function partOf(owner: string, of: ApiVariable, name: string, { type }: ApiVariableValue): Part {
  return { kind: "variable", owner, name, variable: of.name, type };
}

function show(latest: readonly Script[]): void {
  if (JSON.stringify(latest) === JSON.stringify(scripts.peek())) return;
  const keys = new Set(latest.flatMap(({ parts }) => parts.map(keyOf)));
  for (const part of scripts.peek().flatMap(({ parts }) => parts)) {
    if (!keys.has(keyOf(part))) forget(part);
  }
  scripts.value = latest;
}
