import type { DriverField, DriverValues } from "../contracts/driver.js";
import type { BuildTarget } from "../contracts/toolchain.js";
import { findMisspeltKey } from "../misspelt-keys.js";
import type { DriverHardware } from "./types.js";

export interface RuleContext {
  readonly target: BuildTarget;
  readonly program: string;
  readonly hardware?: DriverHardware;
  readonly sceneOptions?: Readonly<Record<string, unknown>>;
  /** An empty folder, removed after the rule. */
  readonly folder: string;
}

export interface Rule<Plugin> {
  readonly name: string;
  readonly description: string;
  /** Throws if the rule is broken, and a `Skipped` if it does not apply. */
  check(plugin: Plugin, context: RuleContext): unknown;
}

export class Skipped extends Error {}

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

export function demandDistinct(what: string, items: readonly (string | number)[]): void {
  const twice = items.find((item, index) => items.indexOf(item) !== index);
  demand(twice === undefined, `${what} ${String(twice)} is used twice`);
}

/** Loading allows keys of the plugin's own, so it would ignore a misspelt optional member. */
export function demandSpelling<Part extends object>(
  what: string,
  part: Part,
  optionalKeys: readonly (keyof Part & string)[],
): void {
  const misspelt = findMisspeltKey(part, optionalKeys);
  if (misspelt) throw new Error(`${what} has the unknown key ${misspelt}`);
}

/** What `work` throws or rejects with. It must not succeed. */
export async function failureOf(work: () => unknown, ifItSucceeds: string): Promise<unknown> {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error(ifItSucceeds);
}

/** Readings may leave a field out, but not add one or give it another type. */
export function demandDeclared(
  what: string,
  values: DriverValues,
  fields: Readonly<Record<string, DriverField>> = {},
): void {
  for (const [key, value] of Object.entries(values)) {
    const type = fields[key]?.type;
    demand(type, `${what} gave ${key}, which is not among its readings`);
    const found = value instanceof Uint8Array ? "bytes" : typeof value;
    const fits = found === type && (typeof value !== "number" || Number.isFinite(value));
    demand(fits || value === undefined, `${what} gave ${String(value)} for the ${type} ${key}`);
  }
}

/** Only a number can be out of bounds. */
export function isWithin(
  value: unknown,
  { min = -Infinity, max = Infinity }: Pick<DriverField, "min" | "max">,
): boolean {
  return typeof value !== "number" || (value >= min && value <= max);
}
