import { type Device, type ProviderStatus, type Runtime, version } from "@bowler-sdk/core";
import * as z from "zod";
import { LazyList } from "../json-pieces.js";
import { route } from "../route.js";
import { safetyBody } from "../wire/safety.js";

export const statusRoutes = [
  route({
    method: "GET",
    path: "/v0/runtime/status",
    summary:
      "The mode, the providers, the emergency stop, what is uncovered, the last stop and the open run",
    response: "RuntimeStatus",
    handle: ({ runtime, openedAt, openedAtEpochMs, readOnly }) => ({
      name: runtime.config.runtime.name,
      version,
      mode: runtime.mode,
      automation_enabled: runtime.automation !== undefined,
      history_enabled: runtime.history !== undefined,
      read_only: readOnly,
      started_at_epoch_ms: openedAtEpochMs,
      now_epoch_ms: Math.floor(runtime.clock.wall()),
      uptime_seconds: Math.floor((runtime.clock.now() - openedAt) / 1000),
      polling_interval_ms: runtime.config.polling.interval_ms,
      device_count: runtime.devices().length,
      providers: runtime.providers().map(providerSummary),
      open_run: openRun(runtime),
      ...safetyBody(runtime),
    }),
  }),
  route({
    method: "GET",
    path: "/v0/providers/health",
    summary:
      "Each provider's state and restarts, and the health of its devices. `devices=false` leaves the devices out",
    query: z.object({
      devices: z.enum(["true", "false"]).optional().describe("false leaves `devices` empty."),
    }),
    response: "ProvidersHealth",
    handle: ({ runtime, query }) => ({
      providers: runtime.providers().map((provider) => ({
        ...providerHealth(provider),
        devices: query.devices === "false" ? [] : devicesHealth(runtime, provider),
      })),
    }),
  }),
  route({
    method: "GET",
    path: "/v0/telemetry/status",
    summary: "How many rows have been written to InfluxDB, and how many were lost",
    response: "TelemetryStatus",
    handle({ runtime: { config, telemetry } }) {
      const status = telemetry?.status();
      return {
        enabled: config.telemetry.enabled,
        running: telemetry !== undefined,
        connected: status?.connected ?? false,
        total_written: status?.written ?? 0,
        total_failed: status?.failed ?? 0,
        pending_batch: status?.pending ?? 0,
        queue_depth: status?.queued ?? 0,
        dropped_events: status?.dropped ?? 0,
        backend: telemetry?.backend,
      };
    },
  }),
];

function wholeOrNull(ms: number | undefined): number | null {
  return ms === undefined || !Number.isFinite(ms) ? null : Math.floor(ms);
}

function openRun({ runs: { current }, clock }: Runtime): object | null {
  if (!current) return null;
  return { run_id: current.id, elapsed_ms: Math.floor(clock.wall() - current.startedAt) };
}

function providerSummary({ id, available, deviceCount }: ProviderStatus): object {
  return {
    provider_id: id,
    state: available ? "AVAILABLE" : "UNAVAILABLE",
    device_count: deviceCount,
  };
}

function providerHealth(provider: ProviderStatus): object {
  const { supervision, reported, diagnostics } = provider;
  const failed =
    Number.parseInt({ ...diagnostics, ...reported?.metrics }.startup_failed_devices ?? "") || 0;
  const nextStart = wholeOrNull(supervision.nextRestartInMs);
  return {
    ...providerSummary(provider),
    kind: provider.kind,
    recorded: provider.info?.metadata.recorded === "true",
    lifecycle_state: provider.lifecycle,
    restart_count: provider.restarts,
    responsive: provider.responsive,
    last_seen_ago_ms: wholeOrNull(provider.lastSeenAgoMs),
    uptime_seconds: Math.floor(provider.uptimeMs / 1000),
    degraded: failed > 0 || reported?.state === "DEGRADED" || reported?.state === "FAULT",
    failed_device_count: failed,
    last_error: provider.lastError ?? null,
    reported: reported ? { ...reported, state: `STATE_${reported.state}` } : null,
    supervision: {
      enabled: supervision.enabled,
      attempt_count: supervision.attempts,
      max_attempts: supervision.maxAttempts,
      crash_detected: supervision.crashDetected || supervision.circuitOpen,
      circuit_open: supervision.circuitOpen,
      next_restart_in_ms:
        supervision.circuitOpen || supervision.attempts === 0 ? null : (nextStart ?? 0),
      next_probe_in_ms: supervision.circuitOpen ? nextStart : null,
    },
  };
}

function devicesHealth(runtime: Runtime, provider: ProviderStatus): LazyList {
  return new LazyList(function* () {
    for (const device of runtime.devices()) {
      if (device.providerId === provider.id) yield deviceHealth(runtime, device);
    }
  });
}

function deviceHealth({ state }: Runtime, device: Device): object {
  const status = state.status(device.handle);
  const reported = status?.reported;
  return {
    device_id: device.id,
    // Anolis says UNKNOWN of a device without signals even while its provider is down.
    health: status && device.signals.length > 0 ? status.health : "UNKNOWN",
    last_poll_ms: wholeOrNull(status?.lastReadAt) ?? 0,
    staleness_ms: wholeOrNull(status?.lastReadAgeMs) ?? 0,
    registered: true,
    stale_signal_count: status?.staleSignals ?? 0,
    fault_signal_count: status?.faultSignals ?? 0,
    type_version: device.typeVersion,
    descriptor_tags: device.tags,
    error: status?.error ?? null,
    reported: reported
      ? {
          state: `STATE_${reported.state}`,
          message: reported.message,
          metrics: reported.metrics,
          last_seen_epoch_ms: wholeOrNull(reported.lastSeen),
        }
      : null,
  };
}
