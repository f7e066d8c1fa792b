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
    for (const entry of declared) {
      this.#parameters.set(entry.name, { ...entry, value: entry.default, source: "default" });
    }
    this.#onChange = onChange;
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
    const value = toParameterValue(before.type, given);
    if (value === undefined) {
      const problem = `expected a value of type ${before.type}, found ${describeFound(given)}`;
      throw new BowlerError("INVALID_ARGUMENT", `parameter "${name}": ${problem}`);
    }
    const broken = brokenLimit(before, value);
    if (broken) throw new BowlerError("OUT_OF_RANGE", `parameter "${name}": ${broken}`);

    const after: Parameter = { ...before, value, source: "operator" };
    this.#parameters.set(name, after);
    if (value !== before.value) this.#onChange({ name, previous: before.value, value });
    return after;
  }
}
