/** How the telemetry sink is getting on. The counts are of rows. */
export interface TelemetryStatus {
  /** Whether the latest write succeeded. */
  readonly connected: boolean;
  readonly written: number;
  /** Given up on: refused by the server, or more than the retry buffer holds. */
  readonly failed: number;
  /** Being written, or kept for another try. */
  readonly pending: number;
  readonly queued: number;
  /** Pushed out of a full queue. */
  readonly dropped: number;
}

/** The sink that writes readings and events to InfluxDB. */
export interface Telemetry {
  /** Where it writes. The URL is without any credentials. */
  readonly backend: { readonly url: string; readonly org: string; readonly bucket: string };
  status(): TelemetryStatus;
}
