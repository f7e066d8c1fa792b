// The bodies of the HTTP API that the client has methods for. /v0/openapi.json describes them all.

/** A value with its type. Integers past 2^53 are bigints; NaN and the infinities are null. */
export type ApiValue =
  | { readonly type: "double"; readonly double: number | null }
  | { readonly type: "int64"; readonly int64: number | bigint }
  | { readonly type: "uint64"; readonly uint64: number | bigint }
  | { readonly type: "bool"; readonly bool: boolean }
  | { readonly type: "string"; readonly string: string }
  | { readonly type: "bytes"; readonly base64: string }
  | { readonly type: "unknown" };

/** An entry of `GET /v0/alarms`. It needs attention while it is `active` or not `acknowledged`. */
export interface ApiAlarm {
  readonly id: string;
  readonly origin: "config" | "built_in" | "raised";
  /** Whether its cause is still there. */
  readonly active: boolean;
  readonly acknowledged: boolean;
  /** Why it was last raised. */
  readonly message: string;
  readonly action: "notify" | "safe" | "stop";
  /** Whether its action was taken, and still keeps trees, scripts and regulators from driving. */
  readonly holding: boolean;
  readonly raised_at_epoch_ms: number | null;
  readonly cleared_at_epoch_ms: number | null;
  /** For an alarm of the config: the signal that it watches, and that signal's present quality. */
  readonly signal: string | null;
  readonly quality: ApiReading["quality"] | null;
}

/** An entry of `GET /v0/devices`. */
export interface ApiDevice {
  readonly provider_id: string;
  readonly device_id: string;
  readonly display_name: string;
  readonly type: string;
}

/** An argument or a result of a function. */
export interface ApiArgument {
  readonly type: ApiValue["type"];
  readonly required: boolean;
  readonly position: number;
  readonly description?: string;
  readonly unit?: string;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  readonly allowed_values?: readonly string[];
}

/** A function of a device. */
export interface ApiFunction {
  readonly function_id: number;
  readonly name: string;
  readonly label: string;
  readonly category: string;
  readonly actuating: boolean;
  readonly allowed_modes: readonly string[];
  readonly min_interval_ms: number;
  readonly requires_lease: boolean;
  readonly args: Readonly<Record<string, ApiArgument>>;
  readonly results: Readonly<Record<string, ApiArgument>>;
}

/** What a device offers. */
export interface ApiCapabilities {
  readonly signals: readonly {
    readonly signal_id: string;
    readonly value_type: ApiValue["type"];
    readonly label: string;
    /** Its place in the provider's own order. */
    readonly position: number;
    readonly unit?: string;
    readonly description?: string;
  }[];
  readonly functions: readonly ApiFunction[];
}

/** The latest value of one signal. */
export interface ApiReading {
  readonly signal_id: string;
  readonly value: ApiValue;
  readonly timestamp_epoch_ms: number;
  readonly quality: string;
  readonly age_ms: number;
  readonly metadata?: Readonly<Record<string, string>>;
}

/** The readings of one device. */
export interface ApiDeviceState {
  readonly provider_id: string;
  readonly device_id: string;
  readonly quality: string;
  readonly values: readonly ApiReading[];
}

/** What a function answered. */
export interface ApiCallResult {
  readonly provider_id: string;
  readonly device_id: string;
  readonly function_id: number;
  readonly results: Readonly<Record<string, ApiValue>>;
  readonly operation_id?: string;
}

/** What an emergency stop did. */
export interface ApiStopReport {
  readonly latched: boolean;
  readonly latch_saved: boolean;
  readonly software_safe_state: string;
  readonly safe_state_achieved: boolean;
  readonly actions: readonly {
    readonly device_handle: string;
    readonly function: string;
    readonly success: boolean;
    /** With `success`: why the provider cannot see whether the call took effect. */
    readonly unverified?: string;
    readonly error?: string;
    readonly cause?: "config" | "run";
  }[];
  /** Actuating functions that nothing made safe, as `provider/device/function`. */
  readonly uncovered_functions: readonly string[];
  readonly warning?: string;
  readonly fault_engaged?: boolean;
}

/** The name of an event. Any other string is allowed too, since a later machine may send more. */
export type ApiEventName =
  | "arming_change"
  | "automation_call_failed"
  | "automation_fault"
  | "bt_error"
  | "call"
  | "controller_failure"
  | "device_added"
  | "device_availability"
  | "device_removed"
  | "emergency_stop"
  | "gap"
  | "lease_change"
  | "mode_change"
  | "parameter_change"
  | "provider_health_change"
  | "quality_change"
  | "recording_change"
  | "reload"
  | "run_event"
  | "safe_state"
  | "state_update"
  | "stop_chain_change"
  | "stop_chain_mismatch"
  | "alarm_change"
  | "task"
  | "tree_log"
  | "variable_update"
  | (string & {});

/** One event of the stream. Pass its `id` as `after` to resume the stream from there. */
export interface ApiEvent {
  readonly event: ApiEventName;
  readonly id: number;
  readonly data: Readonly<Record<string, unknown>>;
}

/**
 * Which events a stream gets. The three ids narrow only the events that have such an id. A name
 * that matches nothing is no error, since its device may be added later, but the machine logs a
 * warning.
 */
export interface ApiEventFilter {
  readonly provider_id?: string;
  /** A device's id, such as `panel`, or its handle, such as `io/panel`. */
  readonly device_id?: string;
  readonly signal_id?: string;
  /** False leaves out `state_update` and `quality_change`. */
  readonly readings?: boolean;
  /** Sends `state_update` and `quality_change` only for these devices, each a handle or an id. */
  readonly readings_of?: readonly string[];
  /** Adds an event for each call. */
  readonly calls?: boolean;
  /** A reading of more bytes than this has its `size` in place of its `base64`. */
  readonly max_bytes?: number;
  /** The id of the last event seen, to go on from there. */
  readonly after?: number;
  readonly signal?: AbortSignal;
}

/** What a script's variable holds. Bytes and images have `base64` only in the variable's own route. */
export type ApiVariableValue =
  | Exclude<ApiValue, { type: "bytes" }>
  | { readonly type: "bytes"; readonly size: number; readonly base64?: string }
  | {
      readonly type: "transform";
      readonly x: number;
      readonly y: number;
      readonly z: number;
      readonly qw: number;
      readonly qx: number;
      readonly qy: number;
      readonly qz: number;
      readonly parent?: string;
      readonly child?: string;
    }
  | {
      readonly type: "image";
      readonly format: "png" | "jpeg" | "webp" | "rgb8" | "rgba8" | "mono8";
      readonly width?: number;
      readonly height?: number;
      readonly size: number;
      readonly base64?: string;
    }
  | { readonly type: "list"; readonly items: readonly ApiVariableValue[] }
  | { readonly type: "map"; readonly entries: readonly ApiVariable[] };

/** A script's variable, or an entry of a map in one. */
export interface ApiVariable {
  readonly name: string;
  readonly value: ApiVariableValue;
}
