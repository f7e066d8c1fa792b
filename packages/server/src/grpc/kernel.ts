import type { Runtime } from "@bowler-sdk/core";
import type { Policy } from "./policy.js";
import type { Session } from "./session/session.js";
import type { KernelEnding, KernelOptions } from "./types.js";

/** What the services of one kernel share. */
export interface Kernel {
  readonly runtime: Runtime;
  readonly options: KernelOptions;
  readonly policy: Policy;
  /** The open ones, by id. */
  readonly sessions: Map<string, Session>;
  /** Aborts when the server closes. */
  readonly closing: AbortSignal;
  /** Stops the runtime, and with it the server. */
  end(why: Exclude<KernelEnding, "closed">): void;
}
