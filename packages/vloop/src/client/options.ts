import type { VersionForm } from "../commands/records.js";
import { VloopError } from "../errors.js";
import type { MemoryOptions } from "../memory/memory.js";
import { refuseMisspeltKey } from "../misspelt-keys.js";

/**
 * - `unconfigured`: some parameter is unset, and the control loop has not started.
 * - `configured`: it answers, and writes no more maps.
 * - `unresponsive`: it does not answer, or its memory is out of reach.
 */
export type TargetPhase = "unconfigured" | "configured" | "unresponsive";

/** What a client notices, whether during a call or while idle. */
export type VloopEvent =
  | { readonly type: "phase"; readonly phase: TargetPhase }
  /** The target has forgotten its values. `mapChanged` says that it now has other parameters. */
  | { readonly type: "restart"; readonly mapChanged: boolean }
  /** A failure in the background, which no call could report. */
  | { readonly type: "problem"; readonly error: VloopError };

/** Options of {@link VloopClient.connect}. */
export interface VloopClientOptions extends MemoryOptions {
  /** How long the target may take to answer, in milliseconds. 2000 by default. */
  readonly timeoutMs?: number;
  /**
   * How often an idle client checks that the target answers, in milliseconds. 1000 by default. With
   * 0 it sends nothing by itself, and a dead target is noticed by the next call.
   */
  readonly probeIntervalMs?: number;
  /** `array` by default. */
  readonly versionForm?: VersionForm;
  /** Keeps the map and values between runs. By default under `BOWLER_HOME`; `false` for none. */
  readonly stateFile?: string | false;
  readonly onEvent?: (event: VloopEvent) => void;
}

/** Options of one call that sets values. */
export interface SetOptions {
  /** Cancels the values that have not been sent yet. */
  readonly signal?: AbortSignal;
  /**
   * Allows an active component's values to be sent in several records, so that old and new ones are
   * briefly in use together.
   */
  readonly split?: boolean;
}

export type Settings = VloopClientOptions &
  Required<Pick<VloopClientOptions, "timeoutMs" | "probeIntervalMs" | "versionForm">>;

const OPTIONS = Object.keys({
  memory: 0,
  offset: 0,
  access: 0,
  timeoutMs: 0,
  probeIntervalMs: 0,
  versionForm: 0,
  stateFile: 0,
  onEvent: 0,
} satisfies Record<keyof VloopClientOptions, 0>);

export function withDefaults(options: VloopClientOptions): Settings {
  refuseMisspeltKey("INVALID_OPTION", "VloopClient.connect", options, OPTIONS);
  const { timeoutMs = 2000, probeIntervalMs = 1000, versionForm = "array", access } = options;
  const expect = (name: keyof VloopClientOptions, isValid: boolean, wanted: string): void => {
    if (isValid) return;
    const found = JSON.stringify(options[name]);
    throw new VloopError("INVALID_OPTION", `${name} must be ${wanted}, but is ${found}`);
  };
  expect("timeoutMs", Number.isFinite(timeoutMs) && timeoutMs > 0, "above 0");
  expect("probeIntervalMs", probeIntervalMs >= 0, "0 or more");
  expect("versionForm", ["array", "string"].includes(versionForm), "array or string");
  expect("access", [undefined, "file", "mmap"].includes(access), "file or mmap");
  return { ...options, timeoutMs, probeIntervalMs, versionForm };
}
