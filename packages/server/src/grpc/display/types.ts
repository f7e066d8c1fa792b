import type { Runtime, RuntimeOptions } from "@bowler-sdk/core";
import type { KernelAccess } from "../types.js";

/** What {@link serveDisplay} takes. The address, token and certificate serve both of its ports. */
export interface DisplayOptions extends KernelAccess, Pick<RuntimeOptions, "log" | "signal"> {
  /** For the kernel's push. 50052 by default. 0 lets the system choose. */
  readonly port?: number;
  /** For the console. 8081 by default. */
  readonly httpPort?: number;
}

/** A listening display. */
export interface DisplayServer {
  /** What a kernel is given as its display address, such as `127.0.0.1:50052`. */
  readonly address: string;
  /** Where its console is. */
  readonly url: string;
  /** It mirrors the kernel's machine. Stopping it ends the display, and leaves that machine alone. */
  readonly runtime: Runtime;
}
