import type { DeviceDefinition, SignalDefinition } from "@bowler-sdk/adpp";

/** A simulated device: what it offers, and how it moves on by itself. */
export interface Model {
  readonly device: DeviceDefinition;
  step(seconds: number): void;
}

/** What all simulated devices say of themselves. */
export function identity(
  id: string,
  kind: string,
): Pick<DeviceDefinition, "id" | "typeVersion" | "address" | "tags"> {
  return { id, typeVersion: "1.0", address: `sim://${id}`, tags: { family: "sim", kind } };
}

/** One signal for each channel, which count from 1. */
export function perChannel(
  count: number,
  declare: (channel: number, index: number) => [id: string, signal: SignalDefinition],
): Record<string, SignalDefinition> {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => declare(index + 1, index)));
}

/** A first-order lag: where `value` is after `seconds` on its way to `target`. */
export function approach(
  value: number,
  target: number,
  seconds: number,
  timeConstant: number,
): number {
  return value + (target - value) * (1 - Math.exp(-seconds / timeConstant));
}
