import type { Command } from "../commands/validate.js";
import { sameShape } from "../map/format-map.js";
import { sameValue } from "../map/model.js";
import type { Component, Parameter, ParameterMap, ParameterValue } from "../map/model.js";

/**
 * - `unset`: the target has no value for it.
 * - `accepted`: the target answered with success. It may yet wait, or have failed a silent check.
 * - `active`: a map showed the value in use.
 * - `unknown`: it may have been set to something else, by another program or an unanswered command.
 */
export type ParameterStatus = "unset" | "accepted" | "active" | "unknown";

/** What is known of a parameter. */
export interface ParameterState<Value = ParameterValue> {
  readonly status: ParameterStatus;
  /** With the status `unknown`, the last value that was known, if any. */
  readonly value: Value | undefined;
}

const UNSET: ParameterState = Object.freeze({ status: "unset", value: undefined });

/**
 * The state of each parameter since the target last started, from its maps and replies. It does no
 * I/O.
 */
export class ParameterTable {
  readonly map: ParameterMap;
  readonly #states: Map<string, ParameterState>;
  readonly #changed = new Set<string>();
  /** Accepted since the last map. */
  readonly #justSent = new Set<string>();

  constructor(map: ParameterMap, states: Iterable<readonly [string, ParameterState]> = []) {
    this.map = map;
    this.#states = new Map(states);
  }

  state(name: string): ParameterState {
    return this.#states.get(name) ?? UNSET;
  }

  states(): Map<string, ParameterState> {
    return new Map([...this.map.parameters.keys()].map((name) => [name, this.state(name)]));
  }

  unset(): string[] {
    return [...this.map.parameters.keys()].filter((name) => this.state(name).status === "unset");
  }

  get hasChanges(): boolean {
    return this.#changed.size > 0;
  }

  /** The parameters whose state has changed since this was last asked. */
  takeChanges(): string[] {
    const names = [...this.#changed];
    this.#changed.clear();
    return names;
  }

  accept({ parameter, value }: Command): void {
    this.#put(parameter.fullName, { status: "accepted", value });
    this.#justSent.add(parameter.fullName);
  }

  markUnknown(names: Iterable<string> = this.map.parameters.keys()): void {
    for (const name of names) {
      if (!this.map.parameters.has(name)) continue;
      this.#put(name, { status: "unknown", value: this.state(name).value });
    }
  }

  /**
   * Whether `map` shows that the target restarted: it declares other parameters, or lacks a value
   * that was set. A failed check also unsets values, but only in a component that was just sent
   * one.
   */
  isContradictedBy(map: ParameterMap): boolean {
    if (!sameShape(this.map, map)) return true;
    return map.components.some(({ parameters }) => {
      const statuses = parameters.map(({ fullName }) => this.state(fullName).status);
      const mayHaveFailed =
        statuses.includes("unknown") ||
        parameters.some(({ fullName }) => this.#justSent.has(fullName));
      return parameters.some(
        ({ value }, at) =>
          value === undefined &&
          (statuses[at] === "active" || (statuses[at] === "accepted" && !mayHaveFailed)),
      );
    });
  }

  /** Takes in a current map, and returns the components that dropped values they had accepted. */
  observe(map: ParameterMap): Component[] {
    this.#justSent.clear();
    return map.components.filter((component) => {
      // A complete component is active: one that fails its first check is unset again.
      const isActive =
        !component.isRoot && component.parameters.every(({ value }) => value !== undefined);
      return component.parameters.map((own) => this.#observe(own, isActive)).includes(true);
    });
  }

  #put(name: string, state: ParameterState): void {
    const { status, value } = this.state(name);
    if (status !== state.status || !sameValue(value, state.value)) this.#changed.add(name);
    this.#states.set(name, state);
  }

  #observe({ fullName, value }: Parameter, isActive: boolean): boolean {
    const known = this.state(fullName);
    if (value !== undefined && !isActive) {
      // The map shows a zero in place of the value that waits.
      if (known.status === "unset") this.markUnknown([fullName]);
      return false;
    }
    this.#put(fullName, value === undefined ? UNSET : { status: "active", value });
    return known.status === "accepted" && !sameValue(known.value, value);
  }
}

/** What a map alone tells of each parameter, at the time it was written. */
export function statesIn(map: ParameterMap): ReadonlyMap<string, ParameterState> {
  const table = new ParameterTable(map);
  table.observe(map);
  return table.states();
}
