import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { didYouMean } from "../../base/files/nearest.js";
import { brokenLimit, toParameterValue } from "../../model/config/parameter-entry.js";
import type { ParameterConfig, ParameterValue } from "../../model/config/types.js";
import type { EventBodies } from "../../model/events.js";
import type { Parameter, RuntimeParameters } from "./types.js";

type OnChange = (change: EventBodies["parameter_change"]) => void;

export class ParameterStore implements RuntimeParameters {
  readonly #parameters = new Map<string, Parameter>();
  readonly #onChange: OnChange;

  constructor(declared: readonly ParameterConfig[], onChange: OnChange) {
    this.#onChange = onChange;
    this.redeclare(declared);
  }

  /** The values that operators have set. */
  chosen(): Record<string, ParameterValue> {
    const set = this.list().filter(({ source }) => source === "operator");
    return Object.fromEntries(set.map(({ name, value }) => [name, value]));
  }

  /** Throws if a value that an operator has set would not suit its new declaration. */
  checkRedeclaration(declared: readonly ParameterConfig[]): void {
    for (const entry of declared) {
      const before = this.#parameters.get(entry.name);
      if (before?.source === "operator") checkedValue(entry, before.value);
    }
  }

  /** What operators have set stays. */
  redeclare(declared: readonly ParameterConfig[]): void {
    const earlier = new Map(this.#parameters);
    this.#parameters.clear();
    for (const entry of declared) {
      const { name } = entry;
      const { source = "default", value: previous } = earlier.get(name) ?? {};
      const value = source === "operator" ? checkedValue(entry, previous) : entry.default;
      this.#parameters.set(name, { ...entry, value, source });
    }
    for (const { name, value } of this.list()) {
      const previous = earlier.get(name)?.value ?? value;
      if (previous !== value) this.#onChange({ name, previous, value });
    }
  }

  list(): Parameter[] {
    return [...this.#parameters.values()];
  }

  get(name: string): Parameter | undefined {
    return this.#parameters.get(name);
  }

  set(name: string, given: ParameterValue): Parameter {
    const before = this.#parameters.get(name);
    if (!before) {
      const hint = didYouMean(name, this.#parameters.keys());
      throw new BowlerError("PARAMETER_NOT_FOUND", `parameter "${name}" not found${hint}`);
    }
    const value = checkedValue(before, given);
    const after: Parameter = { ...before, value, source: "operator" };
    this.#parameters.set(name, after);
    if (value !== before.value) this.#onChange({ name, previous: before.value, value });
    return after;
  }
}

function checkedValue(declared: ParameterConfig, given: unknown): ParameterValue {
  const { name, type } = declared;
  const value = toParameterValue(type, given);
  if (value === undefined) {
    const problem = `expected a value of type ${type}, found ${describeFound(given)}`;
    throw new BowlerError("INVALID_ARGUMENT", `parameter "${name}": ${problem}`);
  }
  const broken = brokenLimit(declared, value);
  if (broken) throw new BowlerError("OUT_OF_RANGE", `parameter "${name}": ${broken}`);
  return value;
}
