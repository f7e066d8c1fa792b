import type { Channel } from "@bowler-sdk/adpp";
import type { ProviderConfig } from "../../model/config/types.js";
import type { ProviderContext } from "./context.js";
import type { Pace } from "./pacing.js";
import type { Patience } from "./patience.js";

/** A way to one life of a provider, and the means to end it. */
export interface Connection {
  readonly channel: Channel;
  readonly pid: number | undefined;
  readonly pace: Pace;
  /** Sent as the idempotency key of each safe call, if the far end must tell them from the others. */
  readonly safeCallKey?: string;
  /** Resolves if it fails in a way that the channel cannot express. */
  readonly lost?: Promise<Error>;
  /** Called before each call is sent. It reports `wentSafe` if the provider has, unheard so far. */
  checkHeartbeat(): void;
  /** Tells the provider that its devices are in service. */
  announceServing(): void;
  /** Gives it `graceMs` to go safe and exit, and then ends it by force. */
  close(graceMs: number): Promise<void>;
  /** Resolves when it has let go of its hardware, which a stuck driver can delay past `close`. */
  readonly gone: Promise<unknown>;
  /** After `close`: how it ended and what it last printed, to follow the reason for a failure. */
  lastWords(): string;
}

/** What a connection needs from the supervisor of its provider. */
export interface ConnectionOwner {
  readonly entry: ProviderConfig;
  readonly context: ProviderContext;
  readonly patience: Patience;
  /** Aborts when the provider is no longer wanted. */
  readonly signal: AbortSignal;
  /** Passes on a line that the provider printed. */
  relay(line: string): void;
  rediscover(): Promise<void>;
  /** The provider made its devices safe by itself, since it heard nothing from the runtime. */
  wentSafe(): void;
}
