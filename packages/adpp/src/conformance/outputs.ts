// Finds the signals that show a device's outputs, by driving it and making it safe.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { DeviceDescription, SignalValue } from "../model/messages.js";
import { drivingCallsOf, safeCallsOf, validArguments } from "./calls.js";
import { readAll } from "./device-rules.js";
import { demandCode, Skipped, some, type RuleContext } from "./rule.js";

const POLL_MS = 20;
/** Time for a signal to show what has happened to it. */
export const SETTLE_MS = 100;

/** The devices that may be driven, and can be brought back. */
export function drivable({ actuate, callable }: RuleContext): readonly DeviceDescription[] {
  if (!actuate) throw new Skipped("it has to actuate, which was not allowed");
  const covered = callable.filter((device) => safeCallsOf(device).length > 0);
  return some(covered, "no device has a safe_state function");
}

export async function makeSafe({ probe }: RuleContext, device: DeviceDescription): Promise<void> {
  for (const { label, valid } of safeCallsOf(device)) {
    demandCode(label, await probe.ask("call", valid), "OK");
  }
}

/** Compares a device's signals with what they were in its safe state. */
export class Outputs {
  readonly #context: RuleContext;
  readonly #device: DeviceDescription;
  readonly #atRest: readonly SignalValue[];

  static async atRest(context: RuleContext, device: DeviceDescription): Promise<Outputs> {
    await makeSafe(context, device);
    const values = device.signals.length > 0 ? await readAll(context.probe, device) : [];
    return new Outputs(context, device, values);
  }

  private constructor(
    context: RuleContext,
    device: DeviceDescription,
    atRest: readonly SignalValue[],
  ) {
    this.#context = context;
    this.#device = device;
    this.#atRest = atRest;
  }

  /** The signals among `ids` that are not as they were at rest. */
  async moved(ids: readonly string[]): Promise<string[]> {
    const now = await readAll(this.#context.probe, this.#device);
    const valueIn = (values: typeof now, id: string): unknown =>
      values.find(({ signalId }) => signalId === id)?.value;
    return ids.filter((id) => !isDeepStrictEqual(valueIn(now, id), valueIn(this.#atRest, id)));
  }

  /** `moved`, once it satisfies `until` or the time is up. */
  async watch(ids: readonly string[], until: (moved: string[]) => boolean): Promise<string[]> {
    const deadline = performance.now() + this.#context.timeoutMs;
    for (;;) {
      const found = await this.moved(ids);
      if (until(found) || performance.now() > deadline) return found;
      await sleep(POLL_MS);
    }
  }

  /** Of the signals that valid calls move, those that the safe state brings back and the others. */
  async driveAndUndo(): Promise<{ undone: string[]; kept: string[] }> {
    const all = this.#device.signals.map(({ id }) => id);
    if (all.length === 0) return { undone: [], kept: [] };
    // What changes by itself, such as a noisy sensor, proves nothing either way.
    await sleep(SETTLE_MS);
    const drifting = await this.moved(all);
    const steady = all.filter((id) => !drifting.includes(id));

    let wasAccepted = false;
    for (const { spec, valid } of drivingCallsOf(this.#device)) {
      const request = { ...valid, args: validArguments(spec.args) };
      const { code } = await this.#context.probe.ask("call", request);
      wasAccepted ||= code === "OK";
    }
    const driven = await this.watch(steady, (found) => found.length > 0 || !wasAccepted);
    await makeSafe(this.#context, this.#device);
    if (driven.length === 0) return { undone: [], kept: [] };
    const kept = await this.watch(driven, (found) => found.length < driven.length);
    return { undone: driven.filter((id) => !kept.includes(id)), kept };
  }
}
