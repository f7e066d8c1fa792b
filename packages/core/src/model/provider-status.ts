import type { Labels, ProviderHealth, ProviderInfo } from "@bowler-sdk/adpp";
import type { ProviderConfig } from "./config/types.js";

/** The stage that a provider has reached in starting, running and restarting. */
export type Lifecycle =
  "STARTING" | "RUNNING" | "RECOVERING" | "RESTARTING" | "CIRCUIT_OPEN" | "DOWN";

/** Which key of its config entry says what a provider is. Later versions add more kinds. */
export type ProviderKind = ProviderConfig["kind"] | (string & {});

/** A provider at one moment. */
export interface ProviderStatus {
  readonly id: string;
  readonly kind: ProviderKind;
  /** Whether it runs and its link is sound. */
  readonly available: boolean;
  /** False from a timeout until it answers again. */
  readonly responsive: boolean;
  readonly lifecycle: Lifecycle;
  readonly pid: number | undefined;
  readonly deviceCount: number;
  readonly pollIntervalMs: number;
  /** Of its present process; 0 while it is down. */
  readonly uptimeMs: number;
  /** Since it was last available, if it ever was. */
  readonly lastSeenAgoMs: number | undefined;
  /** How often it has come back. */
  readonly restarts: number;
  /** Why it was last lost or failed to restart, with the last lines that it printed. */
  readonly lastError: { readonly code: string; readonly message: string } | undefined;
  readonly supervision: {
    readonly enabled: boolean;
    readonly attempts: number;
    readonly maxAttempts: number;
    /** It was lost, and its restart has not begun. */
    readonly crashDetected: boolean;
    readonly circuitOpen: boolean;
    /** Until the next restart, or the next probe of an open circuit. */
    readonly nextRestartInMs: number | undefined;
  };
  /** From its latest Hello, WaitReady and GetHealth. */
  readonly info: ProviderInfo | undefined;
  readonly diagnostics: Labels;
  readonly reported: ProviderHealth | undefined;
}
