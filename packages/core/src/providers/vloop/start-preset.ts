import { formatValue, type ParameterMap, type ParameterValues } from "@bowler-sdk/vloop";
import { BowlerError } from "../../base/errors.js";
import { parametersByDevice } from "./component-devices.js";
import { toWire } from "./wire-types.js";

type Call = (deviceId: string, name: string, args: Record<string, unknown>) => Promise<void>;

/**
 * Applies the preset of a target that has started. It goes through the router, which refuses it for
 * good while the machine is stopped or idle, holds it back while the target is disarmed, and may
 * put it behind a user's call.
 */
export class StartPreset {
  readonly #call: Call;
  /** What callers have set since the target started: the preset must not undo it. */
  readonly #tuned = new Set<string>();
  #underWay: string | undefined;
  #interruptions = 0;
  #interruptionsAtAdmission = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  async apply(map: ParameterMap, preset: ParameterValues): Promise<void> {
    let interruptions: number | undefined;
    for (const { id, args, values } of callsFor(map, preset)) {
      if (interruptions !== undefined && interruptions !== this.#interruptions) {
        throw new BowlerError("CANCELLED", "the target restarted or was made safe meanwhile");
      }
      this.#underWay = signatureOf(values);
      await this.#call(id, "configure", args).finally(() => (this.#underWay = undefined));
      // The first call may wait for a re-arm, which outranks the safe states that came before it.
      interruptions ??= this.#interruptionsAtAdmission;
    }
  }

  /** Sees the values of every call, the preset's own too, and returns those to send. */
  admit(values: ParameterValues): ParameterValues {
    if (this.#underWay !== undefined && this.#underWay === signatureOf(values)) {
      this.#interruptionsAtAdmission = this.#interruptions;
      return Object.fromEntries(Object.entries(values).filter(([name]) => !this.#tuned.has(name)));
    }
    for (const name of Object.keys(values)) this.#tuned.add(name);
    return values;
  }

  /** Keeps back what is left of it. */
  interrupt(): void {
    this.#interruptions++;
  }

  noteRestart(): void {
    this.interrupt();
    this.#tuned.clear();
  }
}

/** One for each component, in the preset's order. */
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

/** As text, since a small integer comes back from the wire as a bigint. */
function signatureOf(values: ParameterValues): string {
  return JSON.stringify(Object.entries(values).map(([name, value]) => [name, formatValue(value)]));
}
