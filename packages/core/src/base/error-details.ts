/** Facts about an error, for programs. Which of them it has depends on its code. */
export interface ErrorDetails {
  /** `RATE_LIMITED`: how long until the function may be called again. */
  readonly retryInMs?: number;
  /** `MODE_REFUSED`: the mode that the machine is in. */
  readonly mode?: string;
  /** `LEASE_HELD`: who holds the lease, on which device, and for how much longer. */
  readonly holder?: string;
  readonly handle?: string;
  readonly expiresInMs?: number;
  /** `STOP_CHAIN_HOLDS`: `in_force` or `unknown`. */
  readonly state?: string;
  /** `SHUTDOWN_UNCONFIRMED`: the devices that may still be driven. */
  readonly handles?: readonly string[];
  /** `DATA_DIR_IN_USE`: the process that has the folder, and the folder. */
  readonly pid?: number;
  readonly folder?: string;
  /** `OWNERSHIP_CONFLICT`: for each piece of hardware, the devices that claim it. */
  readonly conflicts?: Readonly<Record<string, readonly string[]>>;
  /** For a move that did not arrive: its id. `handle` names its limb. */
  readonly moveId?: number;
  /** The call was sent and not answered, so it may have taken effect. */
  readonly effect?: "unknown";
  /** The ADPP status with which a provider refused. What else it sends is text. */
  readonly status?: string;
  /** `SCRIPT_FAILED`: the stack of what the script threw. */
  readonly stack?: string;
  readonly [name: string]: unknown;
}

/** The details that the runtime always gives with these codes. */
export interface DetailsByCode {
  readonly RATE_LIMITED: { readonly retryInMs: number };
  readonly MODE_REFUSED: { readonly mode: string };
  readonly LEASE_HELD: {
    readonly holder: string;
    readonly handle: string;
    readonly expiresInMs: number;
  };
  readonly STOP_CHAIN_HOLDS: { readonly state: string };
  readonly SHUTDOWN_UNCONFIRMED: { readonly handles: readonly string[] };
  readonly DATA_DIR_IN_USE: { readonly pid: number; readonly folder: string };
}
