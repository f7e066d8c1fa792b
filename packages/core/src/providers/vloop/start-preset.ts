import { formatValue, type ParameterMap, type ParameterValues } from "@bowler-sdk/vloop";
import { BowlerError } from "../../base/errors.js";
import { parametersByDevice } from "./component-devices.js";
import { toWire } from "./wire-types.js";

type Call = (deviceId: string, name: string, args: Record<string, unknown>) => Promise<void>;

/**
 * Applies the preset when a target has started. Its calls go through the router like any others.
 * The router refuses them while the machine is stopped or idle, and they are not retried. It delays
 * them while the target is disarmed, and may run a user's call first.
 */
export class StartPreset {
  readonly #call: Call;
  /**
   * The parameters that callers have set since the target started. The preset must not overwrite
   * them.
   */
  readonly #setByCallers = new Set<string>();
  #pendingSignature: string | undefined;
  #interruptions = 0;
  #interruptionsAtDelivery = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  async apply(map: ParameterMap, preset: ParameterValues): Promise<void> {
    let interruptions: number | undefined;
    for (const { id, args, values } of callsFor(map, preset)) {
      if (interruptions !== undefined && interruptions !== this.#interruptions) {
        throw new BowlerError("CANCELLED", "the target restarted or was made safe meanwhile");
      }
      this.#pendingSignature = signatureOf(values);
      await this.#call(id, "configure", args).finally(() => (this.#pendingSignature = undefined));
      // The first call may wait for a re-arm. Safe states from before that do not cancel the rest.
      interruptions ??= this.#interruptionsAtDelivery;
    }
  }

  /**
   * Every call's values pass through here, and it returns those to send. From the preset's own
   * calls it removes what callers have set.
   */
  filterCall(values: ParameterValues): ParameterValues {
    if (this.#pendingSignature !== undefined && this.#pendingSignature === signatureOf(values)) {
      this.#interruptionsAtDelivery = this.#interruptions;
      return Object.fromEntries(
        Object.entries(values).filter(([name]) => !this.#setByCallers.has(name)),
      );
    }
    for (const name of Object.keys(values)) this.#setByCallers.add(name);
    return values;
  }

  /** Cancels the calls of the preset that have not been made yet. */
  interrupt(): void {
    this.#interruptions++;
  }

  noteRestart(): void {
    this.interrupt();
    this.#setByCallers.clear();
  }
}

/** One call for each component, in the preset's order. */
function callsFor(
  map: ParameterMap,
  preset: ParameterValues,
): { id: string; args: Record<string, unknown>; values: ParameterValues }[] {
  const order = Object.keys(preset);
  const calls = [...parametersByDevice(map)].flatMap(([id, parameters]) => {
    const given = parameters.flatMap(({ name, fullName }) => {
      const value = preset[fullName];
      return value === undefined ? [] : [{ name, fullName, value }];
    });
    if (given.length === 0) return [];
    return {
      id,
      args: Object.fromEntries(given.map(({ name, value }) => [name, toWire(value)])),
      values: Object.fromEntries(given.map(({ fullName, value }) => [fullName, value])),
      position: Math.min(...given.map(({ fullName }) => order.indexOf(fullName))),
    };
  });
  return calls.sort((a, b) => a.position - b.position);
}

/** Compares as text, since a small integer comes back from the wire as a bigint. */
function signatureOf(values: ParameterValues): string {
  return JSON.stringify(Object.entries(values).map(([name, value]) => [name, formatValue(value)]));
}
