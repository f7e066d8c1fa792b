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
    name: z
      .string()
      .default("")
      .describe("The machine's name in telemetry, recordings, runs and alarm messages."),
    shutdown_timeout_ms: int(500, 30_000)
      .default(2000)
      .describe("How long each provider may take to exit before it is killed."),
    startup_timeout_ms: int(5000, 300_000)
      .default(30_000)
      .describe("How long the whole start may take."),
    heartbeat_timeout_ms: int(50)
      .default(1000)
      .describe(
        "Our own providers and provider plugins make their devices safe after this long without a sign of life from the runtime.",
      ),
    data_dir: z
      .string()
      .optional()
      .describe(
        "The data folder, which holds the stop latch and other state. Default: a folder under `BOWLER_HOME`.",
      ),
    resume: z
      .boolean()
      .optional()
      .describe(
        "Whether settings, the tree's progress and the open run are restored after a crash. Default: `false`.",
      ),
    resume_mode: z
      .boolean()
      .optional()
      .describe(
        "Does what `resume` does, and also returns a machine that was in AUTO to AUTO. Default: `false`.",
      ),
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
    warn_after_ms: int(0)
      .default(0)
      .describe(
        "A device's health is `WARNING` once its last read is this old. 0 works it out from the poll interval.",
      ),
    stale_after_ms: int(0)
      .default(0)
      .describe(
        "A device's health is `STALE` once its last read is this old. 0 works it out from the poll interval.",
      ),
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
    staleness: staleness
      .prefault({})
      .describe("When a device that has not been read counts as unhealthy."),
    excluded_signals: z
      .array(
        z.object({
          device_handle: z.string().min(1).describe("The device, as `provider/device`."),
          signals: z.array(z.string()).min(1).describe("The ids of its signals to leave out."),
        }),
      )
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
    file: z
      .string()
      .min(1)
      .optional()
      .describe("An MCAP file to which everything is recorded from the start."),
    max_file_mb: z
      .number()
      .min(0.01)
      .default(256)
      .describe("The size in MB at which a recording continues in a new file."),
    max_total_mb: z
      .number()
      .default(2048)
      .describe(
        "The oldest files are deleted to stay below this many MB. It must be at least twice `max_file_mb`.",
      ),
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
  keep_days: z.number().positive().default(14).describe("Data is deleted after this many days."),
  max_total_mb: z
    .number()
    .min(1)
    .default(4096)
    .describe("The oldest data is deleted to stay below this many MB, whatever its age."),
});

/** The config as an object, which may leave its providers to `addProvider`. */
export const configSchema = z
  .object({
    runtime: runtime
      .prefault({})
      .describe("The machine's name, its data folder, its timeouts, and resuming after a crash."),
    http: httpSchema.prefault({}).describe("The HTTP API and the console."),
    providers: z
      .array(providerSchema)
      .default([])
      .describe("The processes that talk to the hardware."),
    polling: z
      .object({
        interval_ms: int(1).default(500).describe("The time between two reads of each device."),
      })
      .prefault({})
      .describe("How often signals are read."),
    health: health.prefault({}).describe("How the health of providers and devices is judged."),
    safety: safetySchema
      .prefault({})
      .describe("The calls that make the machine safe, and its hardware stop."),
    automation: automationSchema
      .prefault({})
      .describe("Modes, the behaviour tree, its parameters, and hooks."),
    derived: z
      .array(derivedSchema)
      .default([])
      .describe("Signals that are worked out from other signals."),
    regulators: z
      .array(regulatorSchema)
      .default([])
      .describe("Control loops that each hold a signal at a setpoint."),
    alarms: z
      .array(alarmSchema)
      .default([])
      .describe("Limits on signals, and what happens when one is passed."),
    notify: z
      .array(notifySchema)
      .default([])
      .describe("Webhooks that are told of alarms, and heartbeats."),
    telemetry: telemetrySchema.prefault({}).describe("Sending readings and events to InfluxDB."),
    recording: recording
      .prefault({})
      .describe("Recording to a file, and the size limits of recordings."),
    history: historySchema
      .optional()
      .describe(
        "If this section is there, the past of every numeric signal is kept in the data folder.",
      ),
    scripts: z
      .array(scriptSchema)
      .default([])
      .describe("Scripts that the machine runs by itself, or on request."),
    logging: z
      .object({
        level: z
          .enum(["debug", "info", "warn", "error"])
          .default("info")
          .describe("The least severe level that is logged."),
      })
      .prefault({})
      .describe("How much is logged."),
    $schema: z
      .string()
      .optional()
      .describe("Tells an editor where this schema is. The runtime ignores it."),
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
