import type { Labels } from "@bowler-sdk/adpp";
import type { ParameterValue } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { AboutDevice, RuntimeEvent } from "../../model/events.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { DeviceStatus, Reading } from "../../model/state.js";
import { type Field, formatRow, valueField } from "./line-protocol.js";

const STARTUP_COUNTS = /^startup_(configured|initialized|failed)_devices$/;
/** A provider that invents names must not add fields to the database without end. */
const MAX_METRICS = 16;

/** The rows of one machine, with the measurements and keys that Anolis's dashboards query. */
export class Rows {
  readonly #runtimeName: string;

  constructor(runtimeName: string) {
    this.#runtimeName = runtimeName || "default";
  }

  ofEvent(event: RuntimeEvent): string | undefined {
    const { timestamp } = event;
    switch (event.type) {
      case "state_update":
        return this.ofReading(event, event.reading, timestamp);
      case "mode_change": {
        const fields = { previous_mode: event.previous, new_mode: event.mode };
        return formatRow("mode_change", {}, fields, timestamp);
      }
      case "parameter_change": {
        const fields = { old_value: textOf(event.previous), new_value: textOf(event.value) };
        return formatRow("parameter_change", { parameter_name: event.name }, fields, timestamp);
      }
      default:
        return undefined;
    }
  }

  ofReading({ providerId, deviceId }: AboutDevice, reading: Reading, timestamp: number): string {
    const tags = { ...this.#tags(providerId), device_id: deviceId, signal_id: reading.signalId };
    const fields = { ...valueField(reading), quality: reading.quality };
    return formatRow("anolis_signal", tags, fields, timestamp);
  }

  ofProvider(provider: ProviderStatus, timestamp: number): string {
    const { supervision, reported } = provider;
    const counts = integersIn({ ...provider.diagnostics, ...reported?.metrics }).filter(([name]) =>
      STARTUP_COUNTS.test(name),
    );
    const failed = counts.find(([name]) => name === "startup_failed_devices")?.[1] ?? 0n;
    const fields: Record<string, Field> = {
      state: provider.available ? "AVAILABLE" : "UNAVAILABLE",
      lifecycle_state: provider.lifecycle,
      degraded: failed > 0n || reported?.state === "DEGRADED" || reported?.state === "FAULT",
      failed_device_count: failed,
      device_count: BigInt(provider.deviceCount),
      uptime_seconds: BigInt(Math.floor(provider.uptimeMs / 1000)),
      supervision_enabled: supervision.enabled,
      attempt_count: BigInt(supervision.attempts),
      crash_detected: supervision.crashDetected,
      circuit_open: supervision.circuitOpen,
      ...Object.fromEntries(counts),
    };
    return formatRow("anolis_provider_health", this.#tags(provider.id), fields, timestamp);
  }

  ofDevice(device: Device, status: DeviceStatus, timestamp: number): string {
    const { lastReadAgeMs } = status;
    const fields: Record<string, Field | undefined> = {
      health: status.health,
      registered: true,
      ...(lastReadAgeMs !== undefined && {
        staleness_ms: BigInt(Math.floor(lastReadAgeMs)),
        stale_signal_count: BigInt(status.staleSignals),
        fault_signal_count: BigInt(status.faultSignals),
      }),
      type_version: device.typeVersion || undefined,
    };
    for (const [name, count] of integersIn(status.reported?.metrics ?? {}).slice(0, MAX_METRICS)) {
      if (!(name in fields)) fields[name] = count;
    }
    const tags = { ...this.#tags(device.providerId), device_id: device.id };
    return formatRow("anolis_device_health", tags, fields, timestamp);
  }

  #tags(providerId: string): Record<string, string> {
    return { runtime_name: this.#runtimeName, provider_id: providerId };
  }
}

/** Six decimals as in Anolis, and more where those would change the value. */
function textOf(value: ParameterValue): string {
  const fixed = typeof value === "number" ? value.toFixed(6) : undefined;
  return fixed !== undefined && Number(fixed) === value ? fixed : String(value);
}

function integersIn(labels: Labels): [string, bigint][] {
  return Object.entries(labels)
    .filter(
      ([name, text]) => /^[a-z]\w*$/.test(name) && name !== "time" && /^-?\d{1,18}$/.test(text),
    )
    .map(([name, text]) => [name, BigInt(text)]);
}
