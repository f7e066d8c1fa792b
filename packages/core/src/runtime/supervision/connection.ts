import type { Channel } from "@bowler-sdk/adpp";
import type { Pace } from "./pacing.js";

/** The link to one process of a provider, or one session with its bridge. */
export interface Connection {
  readonly channel: Channel;
  readonly pid: number | undefined;
  readonly pace: Pace;
  /** Sent as the idempotency key of each safe call, if the far end must tell them from the others. */
  readonly safeCallKey?: string;
  /** Resolves if it fails in a way that the channel cannot express. */
  readonly lost?: Promise<Error>;
  /** Called before each call is sent. It calls `wentSafe` if the heartbeat has lapsed. */
  checkHeartbeat(): void;
  /** Tells the provider that its devices are in service. */
  announceServing(): void;
  /** Gives it `graceMs` to go safe and exit, and then ends it by force. */
  close(graceMs: number): Promise<void>;
  /** Resolves when it has let go of its hardware, which a stuck driver can delay past `close`. */
  readonly gone: Promise<unknown>;
  /** After `close`: how it ended and its last lines on stderr, to append to an error message. */
  stderrTail(): string;
}
