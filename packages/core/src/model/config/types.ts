import type { Mode } from "../control.js";
import type { AlarmConfig, AlarmConfigInput, NotifyConfig } from "./alarms-section.js";
import type { CallConfig, CallConfigInput } from "./call-entry.js";
import type { DerivedConfig } from "./derived-section.js";
import type { NatsEntry } from "./nats-entry.js";
import type { PluginEntry, PluginEntryInput } from "./plugin-entry.js";
import type { RegulatorConfig } from "./regulators-section.js";
import type { InlineRobotEntryInput, RobotEntry, RobotEntryInput } from "./robot-entry.js";
import type { ScriptConfig, ScriptConfigInput } from "./scripts-section.js";
import type { VloopEntry, VloopEntryInput } from "./vloop-entry.js";

export type { CallConfig, CallConfigInput };

/** A machine's configuration with defaults filled in and paths made absolute. */
export interface RuntimeConfig {
  readonly runtime: ProcessConfig;
  readonly http: HttpConfig;
  readonly providers: readonly ProviderConfig[];
  readonly polling: { readonly interval_ms: number };
  readonly health: HealthConfig;
  readonly safety: SafetyConfig;
  readonly automation: AutomationConfig;
  readonly derived: readonly DerivedConfig[];
  readonly regulators: readonly RegulatorConfig[];
  readonly alarms: readonly AlarmConfig[];
  readonly notify: readonly NotifyConfig[];
  readonly telemetry: TelemetryConfig;
  readonly recording: RecordingConfig;
  /** Absent if the machine keeps no history. */
  readonly history?: HistoryConfig;
  readonly scripts: readonly ScriptConfig[];
  readonly logging: { readonly level: "debug" | "info" | "warn" | "error" };
}

/** A machine's configuration as users write it, in a file or as an object. See docs/reference/config.md. */
export interface RuntimeConfigInput {
  readonly runtime?: Partial<ProcessConfig>;
  readonly http?: Partial<Omit<HttpConfig, "cors_allowed_origins">> & {
    readonly cors_allowed_origins?: string | readonly string[];
  };
  readonly providers?: readonly ProviderConfigInput[];
  readonly polling?: Partial<RuntimeConfig["polling"]>;
  readonly health?: Partial<Omit<HealthConfig, "staleness">> & {
    readonly staleness?: Partial<HealthConfig["staleness"]>;
  };
  readonly safety?: SafetyConfigInput;
  readonly automation?: AutomationConfigInput;
  readonly derived?: readonly DerivedConfig[];
  readonly regulators?: readonly RegulatorConfig[];
  readonly alarms?: readonly AlarmConfigInput[];
  readonly notify?: readonly NotifyConfig[];
  readonly telemetry?: Partial<Omit<TelemetryConfig, "influxdb">> & {
    readonly influxdb?: Partial<InfluxConfig>;
  };
  readonly recording?: Partial<RecordingConfig>;
  readonly history?: Partial<HistoryConfig>;
  readonly scripts?: readonly ScriptConfigInput[];
  readonly logging?: Partial<RuntimeConfig["logging"]>;
}

/** The `runtime` section. */
export interface ProcessConfig {
  /** May be empty. */
  readonly name: string;
  readonly shutdown_timeout_ms: number;
  readonly startup_timeout_ms: number;
  /** Our own providers go safe after this long without a sign of life from the runtime. */
  readonly heartbeat_timeout_ms: number;
  /** Holds the stop latch and other state. When absent, a folder under `BOWLER_HOME` does. */
  readonly data_dir?: string;
  /** After a crash, settings, the tree's progress and the open run come back. */
  readonly resume?: boolean;
  /** The same, and a machine that was in AUTO returns to it. */
  readonly resume_mode?: boolean;
}

/** The `http` section. */
export interface HttpConfig {
  readonly enabled: boolean;
  readonly bind: string;
  /** 0 lets the system choose. */
  readonly port: number;
  readonly cors_allowed_origins: readonly string[];
  readonly cors_allow_credentials: boolean;
  /** Accepted for Anolis's files, and without effect. */
  readonly thread_pool_size: number;
  readonly auth_enabled: boolean;
  /** When empty, `BOWLER_API_TOKEN` or `ANOLIS_API_TOKEN` from the environment. */
  readonly auth_token: string;
  readonly auth_exempt_loopback: boolean;
  readonly allow_insecure_bind: boolean;
  readonly tls_cert_path?: string;
  readonly tls_key_path?: string;
}

/** When and how often a provider that died is started again. */
export interface RestartPolicy {
  readonly enabled: boolean;
  readonly max_attempts: number;
  /** One wait for each attempt. */
  readonly backoff_ms: readonly number[];
  readonly timeout_ms: number;
  readonly success_reset_ms: number;
  /** How often one more start is tried while the circuit is open. */
  readonly probe_interval_ms: number;
}

/** What every kind of provider entry has. */
export interface ProviderSettings {
  readonly id: string;
  readonly timeout_ms: number;
  readonly hello_timeout_ms: number;
  /** The entry gives no `hello_timeout_ms`, so passing the default is only a warning. */
  readonly hello_may_be_late?: boolean;
  readonly ready_timeout_ms: number;
  /** When absent, `polling.interval_ms`. */
  readonly poll_interval_ms?: number;
  /** Whether signals are read at their own hinted rates. When absent, only a plugin's are. */
  readonly poll_hints?: boolean;
  readonly max_queued_calls: number;
  readonly restart_policy: RestartPolicy;
  /** Whether a lost device that is back and safe waits for an operator. When absent, it does. */
  readonly rearm?: "manual" | "automatic";
  /** How many reads of a device may fail in a row before it counts as lost. When absent, none. */
  readonly tolerated_read_failures?: number;
}

/** Any executable that speaks ADPP on its standard streams. */
export interface CommandEntry {
  readonly kind: "command";
  /** An absolute path, or a bare name that is left to `PATH`. */
  readonly command: string;
  readonly args: readonly string[];
  /** The folder to run it in, so that relative paths among `args` hold. */
  readonly cwd: string;
}

/** A provider that ships with the SDK. */
export interface BuiltinEntry {
  readonly kind: "builtin";
  readonly builtin: "sim";
  /** Handed to the provider, which checks it. */
  readonly config?: Readonly<Record<string, unknown>>;
}

/** One entry of `providers`. */
export type ProviderConfig = ProviderSettings &
  (CommandEntry | BuiltinEntry | PluginEntry | RobotEntry | VloopEntry | NatsEntry);

/** One entry of `providers` as users write it. */
export type ProviderConfigInput = Partial<
  Omit<ProviderSettings, "restart_policy" | "hello_may_be_late">
> & {
  readonly id: string;
  readonly restart_policy?: Partial<RestartPolicy>;
} & (
    | { readonly command: string; readonly args?: readonly string[] }
    | Omit<BuiltinEntry, "kind">
    | PluginEntryInput
    | RobotEntryInput
    | InlineRobotEntryInput
    | VloopEntryInput
    | Omit<NatsEntry, "kind">
  );

/** The `health` section. */
export interface HealthConfig {
  /** How often providers are asked for their health. */
  readonly interval_ms: number;
  /** 0 derives a threshold from the poll interval. */
  readonly staleness: { readonly warn_after_ms: number; readonly stale_after_ms: number };
  readonly excluded_signals: readonly {
    readonly device_handle: string;
    readonly signals: readonly string[];
  }[];
}

/** A device that the hardware stop affects. */
export interface StopChainDevice {
  readonly handle: string;
  readonly expect?: "power_loss" | "reports_estop";
}

/** The `safety` section. */
export interface SafetyConfig {
  readonly on_startup: "safe_state" | "leave";
  readonly safe_state: {
    readonly hooks: readonly CallConfig[];
    readonly setpoints: readonly CallConfig[];
    readonly zero_is_safe: boolean;
  };
  readonly stop_chain: {
    /** `signal` is `provider/device/signal`; the stop is in force while it equals `active`. */
    readonly status?: { readonly signal: string; readonly active: boolean };
    readonly devices: readonly StopChainDevice[];
  };
}

/** The `safety` section as users write it. */
export interface SafetyConfigInput {
  readonly on_startup?: SafetyConfig["on_startup"];
  readonly safe_state?: {
    readonly hooks?: readonly CallConfigInput[];
    readonly setpoints?: readonly CallConfigInput[];
    readonly zero_is_safe?: boolean;
  };
  readonly stop_chain?: {
    readonly status?: { readonly signal: string; readonly active?: boolean };
    readonly devices?: readonly (string | StopChainDevice)[];
  };
}

/** Calls to make around a change of mode. */
export interface HookConfig {
  readonly from: Mode | "*";
  readonly to: Mode | "*";
  readonly fail_on_error: boolean;
  readonly calls: readonly CallConfig[];
}

/** A hook as users write it. */
export type HookConfigInput = Partial<Omit<HookConfig, "calls">> & {
  readonly calls: readonly CallConfigInput[];
};

/** The value of a runtime parameter: a `double` is a number and an `int64` a bigint. */
export type ParameterValue = number | bigint | boolean | string;

/** A value that operators may change while a tree runs. */
export interface ParameterConfig {
  readonly name: string;
  readonly type: "double" | "int64" | "bool" | "string";
  readonly default: ParameterValue;
  readonly min?: number;
  readonly max?: number;
  /** Empty for any. */
  readonly allowed_values: readonly string[];
}

/** The `automation` section. */
export interface AutomationConfig {
  readonly enabled: boolean;
  /** Always present when `enabled`. */
  readonly behavior_tree?: string;
  /** A TypeScript or JavaScript module that exports tree nodes of your own. */
  readonly nodes?: string;
  readonly tick_rate_hz: number;
  readonly manual_gating_policy: "BLOCK" | "OVERRIDE";
  readonly on_terminal: "repeat" | "stop";
  readonly max_consecutive_call_failures: number;
  readonly parameters: readonly ParameterConfig[];
  readonly mode_transition_hooks: {
    readonly before_transition: readonly HookConfig[];
    readonly after_transition: readonly HookConfig[];
  };
}

/** The `automation` section as users write it. */
export interface AutomationConfigInput extends Partial<
  Omit<AutomationConfig, "parameters" | "mode_transition_hooks">
> {
  readonly parameters?: readonly (Partial<ParameterConfig> &
    Pick<ParameterConfig, "name" | "type">)[];
  readonly mode_transition_hooks?: {
    readonly before_transition?: readonly HookConfigInput[];
    readonly after_transition?: readonly HookConfigInput[];
  };
}

/** The `telemetry` section. */
export interface TelemetryConfig {
  readonly enabled: boolean;
  /** 0 for no health rows. */
  readonly health_interval_ms: number;
  readonly influxdb: InfluxConfig;
}

/** Where and how telemetry is written. */
export interface InfluxConfig {
  readonly url: string;
  readonly org: string;
  readonly bucket: string;
  /** When empty, `INFLUXDB_TOKEN` from the environment. */
  readonly token: string;
  readonly batch_size: number;
  readonly flush_interval_ms: number;
  readonly queue_size: number;
  readonly max_retry_buffer_size: number;
}

/** The `history` section. */
export interface HistoryConfig {
  readonly keep_days: number;
  readonly max_total_mb: number;
}

/** The `recording` section. The limits hold for every recording, also those of runs. */
export interface RecordingConfig {
  readonly file?: string;
  readonly max_file_mb: number;
  readonly max_total_mb: number;
}
