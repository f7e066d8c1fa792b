import type { Channel } from "@bowler-sdk/adpp";
import type { Pace } from "./pacing.js";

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
