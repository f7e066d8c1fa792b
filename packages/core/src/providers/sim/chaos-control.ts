import { AdppError, defineDevice, type DeviceDefinition } from "@bowler-sdk/adpp";
import type { InjectedFaults } from "./injected-faults.js";

export const CHAOS_CONTROL = "chaos_control";

const device_id = { type: "string", description: "The device to upset" } as const;
const duration_ms = { type: "int64", unit: "ms", min: 1 } as const;

const after = (durationMs: bigint): number => performance.now() + Number(durationMs);

/** The device whose functions make the others misbehave. */
export function chaosControl(faults: InjectedFaults): DeviceDefinition {
  return defineDevice({
    id: CHAOS_CONTROL,
    type: "chaos.control",
    typeVersion: "1.0",
    label: "Fault injection",
    address: "chaos://control",
    tags: { family: "chaos", kind: "fault_injection" },
    functions: {
      inject_device_unavailable: {
        description: "Make a device vanish for a time",
        args: { device_id, duration_ms },
        run: (args) => (faults.of(args.device_id).hiddenUntil = after(args.duration_ms)),
      },
      inject_signal_fault: {
        description: "Mark a signal's readings FAULT for a time",
        args: { device_id, signal_id: { type: "string" }, duration_ms },
        run: (args) =>
          faults.of(args.device_id).signalsUntil.set(args.signal_id, after(args.duration_ms)),
      },
      inject_call_latency: {
        description: "Stall the whole provider on each call to a device",
        args: { device_id, latency_ms: { type: "int64", unit: "ms", min: 0 } },
        run: (args) => (faults.of(args.device_id).latencyMs = Number(args.latency_ms)),
      },
      inject_call_failure: {
        description: "Fail a share of the calls to one function",
        args: {
          device_id,
          function_id: { type: "string", description: "The function's number, in digits" },
          failure_rate: { type: "double", min: 0, max: 1 },
        },
        run(args) {
          if (!/^0*[1-9]\d*$/.test(args.function_id)) {
            throw new AdppError(
              "INVALID_ARGUMENT",
              "function_id must be the digits of a number above 0",
            );
          }
          faults.of(args.device_id).failureRates.set(Number(args.function_id), args.failure_rate);
        },
      },
      clear_faults: {
        description: "Remove every injected fault",
        idempotent: true,
        run: () => faults.clear(),
      },
      inject_device_unreachable: {
        description: "Make a device fail its reads and calls for a time, while it stays listed",
        args: { device_id, duration_ms },
        run: (args) => (faults.of(args.device_id).unreachableUntil = after(args.duration_ms)),
      },
    },
    // It has no outputs. Faults stay, so that a stop can be tried against them.
    safeState: () => undefined,
  });
}
