import type { DeviceHealth, Labels, Value } from "@bowler-sdk/adpp";

/** How far a reading can be trusted, from best to worst. */
export type Quality = "OK" | "STALE" | "FAULT" | "UNAVAILABLE";

/** A signal's latest value, with its `type`. Check `quality` before acting on it. */
export type Reading = Value & {
  readonly signalId: string;
  readonly quality: Quality;
  /** When it was measured by the provider's clock, in milliseconds since the Unix epoch. */
  readonly timestamp: number;
  /** How long the runtime has had this measurement, by its monotonic clock. */
  readonly ageMs: number;
  readonly metadata: Labels;
};

/** All the readings of one device. */
export interface DeviceState {
  readonly handle: string;
  readonly providerId: string;
  readonly deviceId: string;
  /** False after a failed read or while its provider is down. The last readings are then kept. */
  readonly available: boolean;
  /** The worst among its readings. */
  readonly quality: Quality;
  readonly readings: readonly Reading[];
}

/** How well a device is being read. */
export interface DeviceStatus {
  readonly health: "OK" | "WARNING" | "STALE" | "FAULT" | "UNAVAILABLE" | "UNKNOWN";
  /** The last good read, in milliseconds since the Unix epoch. */
  readonly lastReadAt: number | undefined;
  readonly lastReadAgeMs: number | undefined;
  readonly staleSignals: number;
  readonly faultSignals: number;
  /** Why the latest read failed, if it did. */
  readonly error: string | undefined;
  /** What its provider last said of it. */
  readonly reported: DeviceHealth | undefined;
}

/** The state cache. What is unknown, or has no signals to poll, gives undefined. */
export interface State {
  signal(handle: string, signalId: string): Reading | undefined;
  device(handle: string): DeviceState | undefined;
  devices(): DeviceState[];
  /** Also for a device without signals. */
  status(handle: string): DeviceStatus | undefined;
}
