import type { Log } from "../../base/log.js";
import type { NatsAddress } from "../../model/config/nats-entry.js";
import type { SafetyStatus } from "../../model/safety.js";
import type { RuntimeOptions } from "../runtime.js";

/** What {@link startBridge} takes: either a `command` or a `config`. */
export interface BridgeOptions extends Omit<
  RuntimeOptions,
  "clock" | "treeNodes" | "record" | "prepare"
> {
  /** A `command` is served as `subject`, and each provider of a `config` as `subject.ID`. */
  readonly nats: NatsAddress;
  /** One ADPP executable and its arguments. It is restarted when it dies. */
  readonly command?: readonly string[];
  /** After this long without its runtime, a provider's devices are made safe. 1000 by default. */
  readonly timeoutMs?: number;
}

/** Providers on this computer, offered to runtimes on others. */
export interface Bridge {
  /** What a runtime gives as `nats.subject`, for each provider. */
  readonly subjects: readonly string[];
  readonly log: Log;
  /** Resolves once `stop()` has finished. */
  readonly stopped: Promise<void>;
  /** After `stop()`, its `shutdown` says which devices confirmed their safe state. */
  safety(): SafetyStatus;
  /** Tells the runtimes, makes every device safe and ends every provider. */
  stop(): Promise<void>;
}
