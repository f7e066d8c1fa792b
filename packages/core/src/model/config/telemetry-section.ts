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

function deprecated(alias: keyof typeof ALIASES): z.GlobalMeta {
  return { deprecated: true, description: `A deprecated name for \`influxdb.${ALIASES[alias]}\`.` };
}

export const telemetrySchema = z.object({
  enabled: z
    .boolean()
    .default(false)
    .describe("Whether readings and events are written to InfluxDB."),
  health_interval_ms: int(0)
    .default(15_000)
    .describe(
      "How often rows about the health of providers and devices are written, or 0 for never.",
    ),
  influxdb: z
    .object({
      url: z
        .string()
        .optional()
        .describe("The server's address. Default: `http://localhost:8086`."),
      org: z.string().optional().describe("The organisation to write to. Default: `anolis`."),
      bucket: z.string().optional().describe("The bucket to write to. Default: `anolis`."),
      token: z
        .string()
        .optional()
        .describe(
          "The API token. Without one, telemetry stays off and an error is logged. Default: the variable `INFLUXDB_TOKEN`.",
        ),
      batch_size: unsigned
        .optional()
        .describe("A batch is sent as soon as it has this many rows. Default: `100`."),
      flush_interval_ms: int()
        .optional()
        .describe("A smaller batch is sent after this long. Default: `1000`."),
      queue_size: unsigned
        .default(10_000)
        .describe("How many rows may wait. Beyond that, the oldest are dropped."),
      max_retry_buffer_size: unsigned
        .default(1000)
        .describe("How many rows are kept for another try after a write has failed."),
    })
    .prefault({})
    .describe("The InfluxDB 2 server, and how rows are sent to it."),
  influx_url: z.string().optional().meta(deprecated("influx_url")),
  influx_org: z.string().optional().meta(deprecated("influx_org")),
  influx_bucket: z.string().optional().meta(deprecated("influx_bucket")),
  influx_token: z.string().optional().meta(deprecated("influx_token")),
  batch_size: unsigned.optional().meta(deprecated("batch_size")),
  flush_interval_ms: int().optional().meta(deprecated("flush_interval_ms")),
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
