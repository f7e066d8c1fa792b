import * as z from "zod";
import type { Report } from "./rule.js";
import { int, unsigned } from "./scalars.js";
import type { TelemetryConfig } from "./types.js";

const ALIASES = {
  influx_url: "url",
  influx_org: "org",
  influx_bucket: "bucket",
  influx_token: "token",
  batch_size: "batch_size",
  flush_interval_ms: "flush_interval_ms",
} as const;

const deprecated = { deprecated: true };

export const telemetrySchema = z.object({
  enabled: z.boolean().default(false),
  health_interval_ms: int(0).default(15_000).describe("0 for no health rows."),
  influxdb: z
    .object({
      url: z.string().optional().describe("Default: http://localhost:8086."),
      org: z.string().optional().describe("Default: anolis."),
      bucket: z.string().optional().describe("Default: anolis."),
      token: z.string().optional().describe("Default: INFLUXDB_TOKEN."),
      batch_size: unsigned.optional().describe("Default: 100."),
      flush_interval_ms: int().optional().describe("Default: 1000."),
      queue_size: unsigned.default(10_000).describe("Rows that may wait; the oldest go first."),
      max_retry_buffer_size: unsigned.default(1000).describe("Rows kept after a failed write."),
    })
    .prefault({}),
  influx_url: z.string().optional().meta(deprecated),
  influx_org: z.string().optional().meta(deprecated),
  influx_bucket: z.string().optional().meta(deprecated),
  influx_token: z.string().optional().meta(deprecated),
  batch_size: unsigned.optional().meta(deprecated),
  flush_interval_ms: int().optional().meta(deprecated),
});

export function resolveTelemetry(
  flat: z.output<typeof telemetrySchema>,
  warn: Report,
): TelemetryConfig {
  for (const [alias, key] of Object.entries(ALIASES)) {
    if (flat[alias as keyof typeof ALIASES] === undefined) continue;
    warn(["telemetry", alias], `deprecated; use telemetry.influxdb.${key}`);
  }
  const { enabled, health_interval_ms, influxdb } = flat;
  return {
    enabled,
    health_interval_ms,
    influxdb: {
      ...influxdb,
      url: influxdb.url ?? flat.influx_url ?? "http://localhost:8086",
      org: influxdb.org ?? flat.influx_org ?? "anolis",
      bucket: influxdb.bucket ?? flat.influx_bucket ?? "anolis",
      token: influxdb.token ?? flat.influx_token ?? "",
      batch_size: influxdb.batch_size ?? flat.batch_size ?? 100,
      flush_interval_ms: influxdb.flush_interval_ms ?? flat.flush_interval_ms ?? 1000,
    },
  };
}
