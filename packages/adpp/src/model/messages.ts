import type { Value, ValueType } from "./values.js";

export const PROTOCOL_VERSION = "v1";

export const STATUS_CODES = {
  UNSPECIFIED: 0,
  OK: 1,
  INVALID_ARGUMENT: 10,
  NOT_FOUND: 11,
  FAILED_PRECONDITION: 12,
  OUT_OF_RANGE: 13,
  UNIMPLEMENTED: 14,
  DEADLINE_EXCEEDED: 20,
  UNAVAILABLE: 21,
  RESOURCE_EXHAUSTED: 22,
  INTERNAL: 30,
  DATA_LOSS: 31,
} as const;

export type StatusCode = keyof typeof STATUS_CODES;

/** Text by key: tags, metadata, metrics and details. */
export type Labels = Readonly<Record<string, string>>;

export interface Status {
  readonly code: StatusCode;
  readonly message: string;
  readonly details: Labels;
}

/** A provider's name, version and abilities, from its answer to the Hello that opens a session. */
export interface ProviderInfo {
  readonly protocolVersion: string;
  readonly name: string;
  readonly version: string;
  readonly metadata: Labels;
}

/** A device as its provider lists it. Text that the provider does not give is empty. */
export interface DeviceInfo {
  /** Unique within its provider. */
  readonly id: string;
  readonly providerName: string;
  readonly type: string;
  readonly typeVersion: string;
  readonly label: string;
  readonly address: string;
  readonly tags: Labels;
}

/**
 * A device with the signals that can be read from it and the functions that can be called on it.
 */
export interface DeviceDescription extends DeviceInfo {
  readonly signals: readonly SignalSpec[];
  readonly functions: readonly FunctionSpec[];
}

/** Describes a signal: one value that can be read from a device, such as a temperature. */
export interface SignalSpec {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly type: ValueType | "unknown";
  readonly unit: string;
  /** How many times a second the provider suggests reading it, or 0 if it is not worth polling. */
  readonly pollHintHz: number;
  /** The age in milliseconds at which a value is stale, or 0 if the provider does not say. */
  readonly staleAfterMs: number;
}

/** What a function does to its device. Anything but `READ` counts as actuating. */
export type FunctionCategory = "UNSPECIFIED" | "READ" | "CONFIG" | "ACTUATE";

/** Describes a function of a device: its arguments, its results, and when it may be called. */
export interface FunctionSpec {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly category: FunctionCategory;
  /** The runtime modes in which it may be called. Empty for all modes. */
  readonly allowedModes: readonly string[];
  readonly requiresLease: boolean;
  /** `safe_state` marks the function that makes the device safe. */
  readonly safetyProfile: string;
  /** The least time between two calls, in milliseconds. 0 for no limit. */
  readonly minIntervalMs: number;
  /** Whether calling it twice has the same effect as calling it once. */
  readonly idempotent: boolean;
  readonly args: readonly ArgSpec[];
  readonly results: readonly ArgSpec[];
}

/** Describes one argument or result of a function. */
export interface ArgSpec {
  readonly name: string;
  readonly type: ValueType | "unknown";
  readonly unit: string;
  readonly description: string;
  readonly required: boolean;
  /** Inclusive; a bigint for the integer types. */
  readonly min: number | bigint | undefined;
  readonly max: number | bigint | undefined;
  /** For strings; empty for any. */
  readonly allowedValues: readonly string[];
}

/**
 * How far a value can be trusted. `STALE` is too old, `FAULT` could not be measured properly,
 * `UNKNOWN` has no value yet, and `UNSPECIFIED` means that the provider did not say.
 */
export type SignalQuality = "UNSPECIFIED" | "OK" | "STALE" | "FAULT" | "UNKNOWN";

/** One reading of a signal, as the provider sent it. */
export interface SignalValue {
  readonly signalId: string;
  readonly value: Value;
  /** When it was measured, in milliseconds since the Unix epoch. */
  readonly timestamp: number | undefined;
  readonly quality: SignalQuality;
  readonly metadata: Labels;
}

/** A provider's own view of its health. `DEGRADED` means that it works only in part. */
export interface ProviderHealth {
  readonly state: "UNSPECIFIED" | "OK" | "DEGRADED" | "FAULT";
  readonly message: string;
  readonly metrics: Labels;
}

/** A provider's view of the health of one of its devices. */
export interface DeviceHealth {
  readonly deviceId: string;
  readonly state: "UNSPECIFIED" | "OK" | "STALE" | "UNREACHABLE" | "FAULT";
  readonly message: string;
  /** Milliseconds since the Unix epoch. */
  readonly lastSeen: number | undefined;
  readonly metrics: Labels;
}

/** Asks for the present values of one device's signals. */
export interface ReadRequest {
  readonly deviceId: string;
  /** Empty or absent for the device's default signals. */
  readonly signalIds?: readonly string[];
  /** Asks for values measured at or after this time, in milliseconds since the Unix epoch. */
  readonly minTimestamp?: number;
}

/** The answer to a {@link ReadRequest}. */
export interface ReadResponse {
  deviceId: string;
  values: readonly SignalValue[];
}

/** Asks a device to run a function, chosen by `functionId` or by `functionName`. */
export interface CallRequest {
  readonly deviceId: string;
  /** Wins over the name unless it is 0 or absent. */
  readonly functionId?: number;
  readonly functionName?: string;
  readonly args?: Readonly<Record<string, Value>>;
  /** A repeat with the same key gets the first call's results and does not run again. */
  readonly idempotencyKey?: string;
  /** Milliseconds since the Unix epoch; NaN if what arrived was no valid time. */
  readonly deadline?: number;
}

/** The answer to a call that the provider accepted. A refusal is an `AdppError`. */
export interface CallResponse {
  readonly deviceId: string;
  readonly results: Readonly<Record<string, Value>>;
  /** Not empty when the call was accepted but has not finished. */
  readonly operationId: string;
}

/** The health of a provider and of each of its devices. */
export interface HealthReport {
  readonly provider: ProviderHealth;
  readonly devices: readonly DeviceHealth[];
}

/** The devices that a provider has now, and their health if that was asked for. */
export interface DeviceList {
  readonly devices: readonly DeviceInfo[];
  /** Empty unless it was asked for. */
  readonly health: readonly DeviceHealth[];
}

export interface RequestBodies {
  hello: { protocolVersion: string; clientName: string; clientVersion: string };
  waitReady: { maxWaitMsHint: number };
  listDevices: { includeHealth: boolean };
  describeDevice: { deviceId: string };
  readSignals: ReadRequest;
  call: CallRequest;
  getHealth: Record<string, never>;
}

export interface ResponseBodies {
  hello: ProviderInfo;
  waitReady: { diagnostics: Labels };
  listDevices: DeviceList;
  describeDevice: DeviceDescription;
  readSignals: ReadResponse;
  call: CallResponse;
  getHealth: HealthReport;
}

export type Operation = keyof RequestBodies;

export type Payload<Bodies extends Record<Operation, unknown>, O extends Operation = Operation> = {
  [K in O]: { readonly operation: K; readonly body: Bodies[K] };
}[O];

export interface Request {
  readonly id: bigint;
  /** Absent for an operation that this version does not know. */
  readonly payload: Payload<RequestBodies> | undefined;
}

export interface Response {
  readonly id: bigint;
  readonly status: Status;
  readonly payload: Payload<ResponseBodies> | undefined;
}

/**
 * Whether calling `spec` with no arguments makes its device safe.
 *
 * @example
 * ```ts
 * import { isSafeStateFunction } from "bowler-sdk/adpp";
 *
 * for (const { handle, functions } of runtime.devices()) {
 *   if (!functions.some(isSafeStateFunction)) console.log(`${handle} has no safe state of its own`);
 * }
 * ```
 */
export function isSafeStateFunction(spec: FunctionSpec): boolean {
  return spec.safetyProfile === "safe_state" && !spec.args.some((arg) => arg.required);
}
