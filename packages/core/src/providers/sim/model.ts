import type { DeviceDefinition, SignalDefinition } from "@bowler-sdk/adpp";

/** A simulated device, and the function that advances its physics. */
export interface Model {
  readonly device: DeviceDefinition;
  step(seconds: number): void;
}

/** The fields that every simulated device has. */
export function commonFields(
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

/** The value after `seconds` of exponential approach to `target`. */
export function firstOrderLag(
  value: number,
  target: number,
  seconds: number,
  timeConstant: number,
): number {
  return value + (target - value) * (1 - Math.exp(-seconds / timeConstant));
}
