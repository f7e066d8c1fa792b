import * as z from "zod";
import { alarmSchema, notifySchema } from "./alarms-section.js";
import { automationSchema } from "./automation-section.js";
import { derivedSchema } from "./derived-section.js";
import { httpSchema } from "./http-section.js";
import { providerSchema } from "./provider-entry.js";
import { regulatorSchema } from "./regulators-section.js";
import { checkUnique, rule } from "./rule.js";
import { safetySchema } from "./safety-section.js";
import { int } from "./scalars.js";
import { checkScripts, scriptSchema } from "./scripts-section.js";
import { telemetrySchema } from "./telemetry-section.js";
import type { HealthConfig, ProcessConfig, RecordingConfig } from "./types.js";

const runtime = z
  .object({
    name: z.string().default("").describe("Names this machine in telemetry and runs."),
    shutdown_timeout_ms: int(500, 30_000).default(2000).describe("For each provider to exit."),
    startup_timeout_ms: int(5000, 300_000).default(30_000).describe("For the whole start."),
    heartbeat_timeout_ms: int(50)
      .default(1000)
      .describe("Our own providers go safe after this long without a sign of life."),
    data_dir: z.string().optional().describe("Holds the stop latch; relative to this file."),
    resume: z
      .boolean()
      .optional()
      .describe("After a crash, settings, the tree's progress and the open run come back."),
    resume_mode: z
      .boolean()
      .optional()
      .describe("The same, and a machine that was in AUTO returns to it."),
    mode: z
      .never("cannot be set: a machine with automation starts in IDLE. Remove this key")
      .optional(),
  })
  .check(
    rule<ProcessConfig>(["resume", "resume_mode"], ({ resume, resume_mode }, report) => {
      if (resume === false && resume_mode)
        report(["resume_mode"], "cannot be true while resume is false");
    }),
  );

const staleness = z
  .object({
    warn_after_ms: int(0).default(0).describe("0 derives it from the poll interval."),
    stale_after_ms: int(0).default(0).describe("0 derives it from the poll interval."),
  })
  .check(
    rule<HealthConfig["staleness"]>(["warn_after_ms", "stale_after_ms"], (limits, report) => {
      const { warn_after_ms: warn, stale_after_ms: stale } = limits;
      if (stale === 0 || stale > warn) return;
      report(["stale_after_ms"], `expected more than warn_after_ms (${warn}), found ${stale}`);
    }),
  );

const health = z
  .object({
    interval_ms: int(1).default(2000).describe("How often providers are asked for their health."),
    staleness: staleness.prefault({}),
    excluded_signals: z
      .array(z.object({ device_handle: z.string().min(1), signals: z.array(z.string()).min(1) }))
      .default([])
      .describe("Signals that do not count towards their device's health."),
  })
  .check(
    rule<{ excluded_signals: unknown }>([], ({ excluded_signals }, report) => {
      checkUnique(excluded_signals, "excluded_signals", "device_handle", report);
    }),
  );

const recording = z
  .object({
    file: z.string().min(1).optional().describe("Records everything to this MCAP file."),
    max_file_mb: z.number().min(0.01).default(256).describe("A new part begins at this size."),
    max_total_mb: z
      .number()
      .default(2048)
      .describe("The oldest parts are deleted to stay below this."),
  })
  .check(
    rule<RecordingConfig>(
      ["max_file_mb", "max_total_mb"],
      ({ max_file_mb, max_total_mb }, report) => {
        if (max_total_mb >= 2 * max_file_mb) return;
        report(
          ["max_total_mb"],
          `expected at least twice max_file_mb (${max_file_mb}), found ${max_total_mb}`,
        );
      },
    ),
  );

export const historySchema = z.object({
  keep_days: z.number().positive().default(14).describe("Older data is deleted."),
  max_total_mb: z
    .number()
    .min(1)
    .default(4096)
    .describe("The oldest data is deleted to stay below this, whatever its age."),
});

/** The config as an object, which may leave its providers to `addProvider`. */
export const configSchema = z
  .object({
    runtime: runtime.prefault({}),
    http: httpSchema.prefault({}),
    providers: z.array(providerSchema).default([]),
    polling: z.object({ interval_ms: int(1).default(500) }).prefault({}),
    health: health.prefault({}),
    safety: safetySchema.prefault({}),
    automation: automationSchema.prefault({}),
    derived: z.array(derivedSchema).default([]),
    regulators: z.array(regulatorSchema).default([]),
    alarms: z.array(alarmSchema).default([]),
    notify: z.array(notifySchema).default([]),
    telemetry: telemetrySchema.prefault({}),
    recording: recording.prefault({}),
    history: historySchema.optional().describe("Keeps every numeric signal in the data folder."),
    scripts: z
      .array(scriptSchema)
      .default([])
      .describe("Scripts that the machine runs by itself, or on request."),
    logging: z
      .object({ level: z.enum(["debug", "info", "warn", "error"]).default("info") })
      .prefault({}),
    $schema: z.string().optional(),
  })
  .check(
    rule<{ providers: unknown }>([], ({ providers }, report) => {
      checkUnique(providers, "providers", "id", report);
    }),
    rule<{ scripts: z.output<typeof scriptSchema>[]; automation: { enabled: boolean } }>(
      ["scripts", "automation"],
      ({ scripts, automation }, report) => {
        checkScripts(scripts, automation.enabled, report);
      },
    ),
    rule<Record<string, unknown>>([], (config, report) => {
      for (const list of ["derived", "regulators", "alarms"])
        checkUnique(config[list], list, "id", report);
    }),
  );

/** The config as a file. */
export const configFileSchema = configSchema.check(
  rule<{ providers: unknown[] }>(["providers"], ({ providers }, report) => {
    if (providers.length === 0)
      report(
        ["providers"],
        "expected at least one provider, such as { id: sim0, builtin: sim } or { id: arm, robot: FILE }",
      );
  }),
);
