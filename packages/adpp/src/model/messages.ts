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

/** What a provider says of itself in its Hello. */
export interface ProviderInfo {
  readonly protocolVersion: string;
  readonly name: string;
  readonly version: string;
  readonly metadata: Labels;
}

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

export interface DeviceDescription extends DeviceInfo {
  readonly signals: readonly SignalSpec[];
  readonly functions: readonly FunctionSpec[];
}

export interface SignalSpec {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly type: ValueType | "unknown";
  readonly unit: string;
  /** Above 0 for a signal that is worth polling. */
  readonly pollHintHz: number;
  /** 0 if the provider does not say. */
  readonly staleAfterMs: number;
}

/** Anything but `READ` counts as actuating. */
export type FunctionCategory = "UNSPECIFIED" | "READ" | "CONFIG" | "ACTUATE";

export interface FunctionSpec {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly category: FunctionCategory;
  /** Empty for all modes. */
  readonly allowedModes: readonly string[];
  readonly requiresLease: boolean;
  readonly safetyProfile: string;
  readonly minIntervalMs: number;
  readonly idempotent: boolean;
  readonly args: readonly ArgSpec[];
  readonly results: readonly ArgSpec[];
}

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

export type SignalQuality = "UNSPECIFIED" | "OK" | "STALE" | "FAULT" | "UNKNOWN";

export interface SignalValue {
  readonly signalId: string;
  readonly value: Value;
  /** When it was measured, in milliseconds since the Unix epoch. */
  readonly timestamp: number | undefined;
  readonly quality: SignalQuality;
  readonly metadata: Labels;
}

export interface ProviderHealth {
  readonly state: "UNSPECIFIED" | "OK" | "DEGRADED" | "FAULT";
  readonly message: string;
  readonly metrics: Labels;
}

export interface DeviceHealth {
  readonly deviceId: string;
  readonly state: "UNSPECIFIED" | "OK" | "STALE" | "UNREACHABLE" | "FAULT";
  readonly message: string;
  /** Milliseconds since the Unix epoch. */
  readonly lastSeen: number | undefined;
  readonly metrics: Labels;
}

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

export interface CallResponse {
  readonly deviceId: string;
  readonly results: Readonly<Record<string, Value>>;
  /** Not empty when the call was accepted but has not finished. */
  readonly operationId: string;
}

export interface HealthReport {
  readonly provider: ProviderHealth;
  readonly devices: readonly DeviceHealth[];
}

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

/** Whether calling `spec` with no arguments makes its device safe. */
export function isSafeStateFunction(spec: FunctionSpec): boolean {
  return spec.safetyProfile === "safe_state" && !spec.args.some((arg) => arg.required);
}
