import { pause, type Clock } from "../../../base/clock.js";
import { BowlerError, codeOf } from "../../../base/errors.js";
import type { Link } from "./links/link.js";
import { readCapabilities, type Capabilities } from "./rpc/operations.js";
import { RpcClient } from "./rpc/rpc-client.js";

export interface ContactOptions {
  readonly clock: Clock;
  readonly watchdogMs: number;
  /**
   * How long to wait for the first reply. Opening a port resets many boards, which then need time
   * to boot.
   */
  readonly bootTimeoutMs: number;
  /** How long its bootloader must hear nothing after the port opens, or it never starts the program. */
  readonly quietMs?: number;
  readonly signal?: AbortSignal;
}

/** A board that has answered. */
export interface Contact {
  readonly rpc: RpcClient;
  /** What the firmware supports. Older firmware does not report it. */
  readonly capabilities: Capabilities | undefined;
}

/** Connects to the board on a link and asks what it can do. On failure the link is closed. */
export function makeContact(link: Link, options: ContactOptions): Promise<Contact> {
  return withNewClient(link, options, async (rpc) => {
    await rpc.connect(options.bootTimeoutMs);
    return { rpc, capabilities: await readCapabilities(rpc) };
  });
}

/** Runs the first requests on a new link. If they fail or are aborted, the link is closed. */
export async function withNewClient<T>(
  link: Link,
  { clock, watchdogMs, bootTimeoutMs, quietMs, signal }: ContactOptions,
  work: (rpc: RpcClient) => Promise<T>,
): Promise<T> {
  // This is long enough to outlast a burst of lost frames, and short enough that no command arrives
  // stale.
  const timeoutMs = Math.min(Math.max(watchdogMs, 1000), 3000);
  const rpc = new RpcClient(link, { clock, timeoutMs });
  const closeClient = (): void => void rpc.close();
  signal?.addEventListener("abort", closeClient);
  try {
    if (quietMs !== undefined) await pause(clock, quietMs, signal ?? new AbortController().signal);
    signal?.throwIfAborted();
    return await work(rpc);
  } catch (error) {
    await rpc.close();
    throw codeOf(error) === "BOARD_SILENT" ? noAnswerError(link, bootTimeoutMs) : error;
  } finally {
    signal?.removeEventListener("abort", closeClient);
  }
}

/**
 * Whether an error of `makeContact` could mean that the board is there but runs another program.
 */
export function isNoAnswer(error: unknown): boolean {
  return codeOf(error) === "BOARD_SILENT" || codeOf(error) === "PORT_GARBLED";
}

function noAnswerError({ name, noiseBytes }: Link, waitedMs: number): BowlerError {
  if (noiseBytes > 0) {
    return new BowlerError(
      "PORT_GARBLED",
      `${name} sent ${noiseBytes} bytes, but no Bowler frame; check the baud rate, and that ` +
        "this is the right board and it runs Bowler firmware",
    );
  }
  return new BowlerError(
    "BOARD_SILENT",
    `${name} gave no answer in ${waitedMs} ms; check that this is the right address and the ` +
      "board has power, or raise boot_timeout_ms",
  );
}
