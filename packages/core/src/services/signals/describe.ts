// The runtime's own devices are described as a provider's would be.
import type { ArgSpec, FunctionSpec, SignalSpec } from "@bowler-sdk/adpp";
import type { Device } from "../../model/device.js";

type Some<Whole, Key extends keyof Whole> = Pick<Whole, Key> & Partial<Whole>;

interface FunctionOutline extends Some<Omit<FunctionSpec, "args">, "name" | "description"> {
  readonly args?: readonly Some<ArgSpec, "name" | "type">[];
}

export interface DeviceOutline extends Pick<Device, "providerId" | "id" | "type" | "label"> {
  readonly tags?: Device["tags"];
  readonly signals: readonly Some<SignalSpec, "id" | "type">[];
  readonly functions: readonly FunctionOutline[];
}

export function describeDevice({ signals, functions, ...device }: DeviceOutline): Device {
  const text = { description: "", unit: "" };
  const arg = { ...text, required: true, min: undefined, max: undefined, allowedValues: [] };
  return {
    handle: `${device.providerId}/${device.id}`,
    providerName: "bowler-runtime",
    typeVersion: "1",
    address: "",
    tags: {},
    ...device,
    signals: signals.map((own) => ({
      ...text,
      name: own.id,
      pollHintHz: 0,
      staleAfterMs: 0,
      ...own,
    })),
    functions: functions.map(({ args = [], ...own }, index) => ({
      id: index + 1,
      category: "ACTUATE",
      allowedModes: [],
      requiresLease: false,
      safetyProfile: "",
      minIntervalMs: 0,
      idempotent: true,
      results: [],
      ...own,
      args: args.map((one) => ({ ...arg, ...one })),
    })),
  };
}
