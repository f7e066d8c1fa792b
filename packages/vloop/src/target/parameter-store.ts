import { messageOf, VloopError } from "../errors.js";
import { libraryType, type ComponentCheck } from "../map/checks.js";
import { formatMap } from "../map/format-map.js";
import { sameValue } from "../map/model.js";
import type {
  Component,
  Parameter,
  ParameterMap,
  ParameterValue,
  ParameterValues,
  ScalarValue,
} from "../map/model.js";
import { zeroOf } from "../map/scalars.js";

/** Twice what a map that fits its queue can show. */
const MAX_VALUES = 1_000_000;

/** What a target's console would show. None of it goes over the channel. */
export type TargetEvent =
  /** A component's values, by short name, became active or changed. */
  | { readonly type: "active"; readonly component: string; readonly values: ParameterValues }
  | { readonly type: "check_failed"; readonly component: string; readonly reason: string };

export interface StoreOptions {
  readonly checks?: Readonly<Record<string, ComponentCheck>>;
  readonly onEvent?: (event: TargetEvent) => void;
}

interface Slot {
  readonly parameter: Parameter;
  pending: ParameterValue;
  active: ParameterValue;
  isSet: boolean;
}

interface Group {
  readonly component: Component;
  readonly slots: readonly Slot[];
  readonly check: ComponentCheck | undefined;
  hasPassed: boolean;
}

/** The pending and the active copy of each parameter, and the checks that stand between them. */
export class ParameterStore {
  readonly map: ParameterMap;
  readonly #slots = new Map<string, Slot>();
  readonly #groups: readonly Group[];
  readonly #onEvent: StoreOptions["onEvent"];
  #mapBytes: Buffer | undefined;

  /** The values in `map` are taken as though they had been the first record. */
  constructor(map: ParameterMap, { checks = {}, onEvent }: StoreOptions = {}) {
    const size = [...map.parameters.values()].reduce((sum, one) => sum + (one.arrayLength ?? 1), 0);
    if (size > MAX_VALUES) {
      const problem = `the map's parameters hold ${size} values, and a target may have ${MAX_VALUES}`;
      throw new VloopError("INVALID_MAP", problem);
    }
    this.map = map;
    this.#onEvent = onEvent;
    const own = new Map(Object.entries(checks));
    this.#groups = map.components.map((component) => ({
      component,
      slots: component.parameters.map((parameter) => this.#addSlot(parameter)),
      check: own.get(component.fullName) ?? libraryType(component)?.check,
      hasPassed: false,
    }));
    this.verify();
  }

  get isComplete(): boolean {
    return this.#groups.every(({ slots }) => slots.every(({ isSet }) => isSet));
  }

  get mapBytes(): Buffer {
    return (this.#mapBytes ??= Buffer.from(
      formatMap(this.map, ({ fullName }) => this.active(fullName)),
    ));
  }

  /** As a map shows it: undefined while unset, and zero until it first becomes active. */
  active(name: string): ParameterValue | undefined {
    const slot = this.#slots.get(name);
    return slot?.isSet ? slot.active : undefined;
  }

  pending(name: string): ParameterValue | undefined {
    const slot = this.#slots.get(name);
    return slot?.isSet ? slot.pending : undefined;
  }

  write(parameter: Parameter, elements: readonly ScalarValue[], isAccepted: boolean): void {
    const slot = this.#slots.get(parameter.fullName);
    if (!slot) return;
    const { pending } = slot;
    slot.pending =
      typeof pending === "object"
        ? pending.map((old, at) => elements[at] ?? old)
        : (elements[0] ?? pending);
    slot.isSet ||= isAccepted;
    this.#mapBytes = undefined;
  }

  /** What follows each record: every complete component below the root is checked. */
  verify(): void {
    for (const group of this.#groups) {
      const { component, slots, hasPassed } = group;
      if (component.isRoot || slots.length === 0 || !slots.every(({ isSet }) => isSet)) continue;
      if (!hasPassed || slots.some((slot) => !sameValue(slot.pending, slot.active))) {
        this.#settle(group);
      }
    }
  }

  #settle(group: Group): void {
    const component = group.component.fullName;
    const values = Object.fromEntries(
      group.slots.map(({ parameter, pending }) => [parameter.name, pending]),
    );
    let reason: string | undefined;
    try {
      reason = group.check?.(values);
    } catch (error) {
      reason = messageOf(error);
    }
    group.hasPassed ||= reason === undefined;
    for (const slot of group.slots) {
      if (reason === undefined) slot.active = slot.pending;
      else slot.pending = slot.active;
      slot.isSet = group.hasPassed;
    }
    this.#onEvent?.(
      reason === undefined
        ? { type: "active", component, values }
        : { type: "check_failed", component, reason },
    );
  }

  #addSlot(parameter: Parameter): Slot {
    const { arrayLength, value } = parameter;
    const zero = zeroOf(parameter);
    const active = arrayLength === undefined ? zero : Array<ScalarValue>(arrayLength).fill(zero);
    const slot = { parameter, active, pending: value ?? active, isSet: value !== undefined };
    this.#slots.set(parameter.fullName, slot);
    return slot;
  }
}
