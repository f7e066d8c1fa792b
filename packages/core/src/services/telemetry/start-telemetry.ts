import { type Clock, every } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import { forEachInTurns, slicesOf } from "../../base/turns.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { RuntimeEvent } from "../../model/events.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { State } from "../../model/state.js";
import { InfluxSink } from "./influx-sink.js";
import { Rows } from "./rows.js";
import type { Telemetry } from "./types.js";

const DEVICES_PER_SLICE = 100;

/** What telemetry reads of the machine. */
export interface TelemetrySource {
  readonly config: RuntimeConfig;
  readonly clock: Clock;
  readonly log: Log;
  readonly state: State;
  devices(): readonly Device[];
  providers(): ProviderStatus[];
  onEvent(listener: (event: RuntimeEvent) => void): () => void;
}

export interface RunningTelemetry extends Telemetry {
  /** Makes a last attempt to write what waits. */
  close(): Promise<void>;
}

/** A machine runs without its telemetry, so what keeps that from starting is only logged. */
export function startTelemetry(source: TelemetrySource): RunningTelemetry | undefined {
  const { config, clock, log, state } = source;
  const { influxdb, health_interval_ms } = config.telemetry;
  const token = (influxdb.token || (process.env.INFLUXDB_TOKEN ?? "")).trim();
  if (token === "") {
    log.error("telemetry stays off: set telemetry.influxdb.token or INFLUXDB_TOKEN");
    return undefined;
  }
  if (!/^https?:\/\//i.test(influxdb.url) || !URL.canParse(influxdb.url)) {
    log.error("telemetry stays off: telemetry.influxdb.url must be an http or https URL");
    return undefined;
  }

  const sink = new InfluxSink({ ...influxdb, token }, clock, log);
  const rows = new Rows(config.runtime.name);
  // Only changes follow, so a signal that never changes would otherwise never be written.
  for (const device of state.devices()) {
    for (const reading of device.readings) sink.add(rows.ofReading(device, reading, clock.wall()));
  }
  const stopListening = source.onEvent((event) => {
    const row = rows.ofEvent(event);
    if (row) sink.add(row);
  });
  let deviceRound: Promise<void> | undefined;
  const writeHealth = (): void => {
    for (const provider of source.providers()) sink.add(rows.ofProvider(provider, clock.wall()));
    deviceRound ??= forEachInTurns(slicesOf(source.devices(), DEVICES_PER_SLICE), (devices) => {
      for (const device of devices) {
        const status = state.status(device.handle);
        if (status) sink.add(rows.ofDevice(device, status, clock.wall()));
      }
    }).finally(() => (deviceRound = undefined));
  };
  const stopHealth =
    health_interval_ms > 0 ? every(clock, health_interval_ms, writeHealth) : undefined;

  return {
    backend: sink.backend,
    status: () => sink.status(),
    async close() {
      stopListening();
      stopHealth?.();
      await deviceRound;
      await sink.close();
    },
  };
}
