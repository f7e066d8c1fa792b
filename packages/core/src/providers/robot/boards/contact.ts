import type { Clock } from "../../../base/clock.js";
import { BowlerError, codeOf } from "../../../base/errors.js";
import type { Link } from "./links/link.js";
import { readCapabilities, type Capabilities } from "./rpc/operations.js";
import { RpcClient } from "./rpc/rpc-client.js";

export interface ContactOptions {
  readonly clock: Clock;
  readonly watchdogMs: number;
  /** Opening a port resets many boards, and they hear nothing until they have booted. */
  readonly bootTimeoutMs: number;
  readonly signal?: AbortSignal;
}

/** A board that has answered. */
export interface Contact {
  readonly rpc: RpcClient;
  /** Undefined for older firmware. */
  readonly capabilities: Capabilities | undefined;
}

/** Connects to the board on a link and asks what it can do. On failure the link is closed. */
export function makeContact(link: Link, options: ContactOptions): Promise<Contact> {
  return approach(link, options, async (rpc) => {
    await rpc.connect(options.bootTimeoutMs);
    return { rpc, capabilities: await readCapabilities(rpc) };
  });
}

/** Runs the first requests on a new link. If they fail or are aborted, the link is closed. */
export async function approach<T>(
  link: Link,
  { clock, watchdogMs, bootTimeoutMs, signal }: ContactOptions,
  work: (rpc: RpcClient) => Promise<T>,
): Promise<T> {
  // Long enough to ride out a burst of loss, and short enough that no command arrives stale.
  const patienceMs = Math.min(Math.max(watchdogMs, 1000), 3000);
  const rpc = new RpcClient(link, { clock, patienceMs });
  const giveUp = (): void => void rpc.close();
  signal?.addEventListener("abort", giveUp);
  try {
    signal?.throwIfAborted();
    return await work(rpc);
  } catch (error) {
    await rpc.close();
    throw codeOf(error) === "BOARD_SILENT" ? noAnswer(link, bootTimeoutMs) : error;
  } finally {
    signal?.removeEventListener("abort", giveUp);
  }
}

/** Whether an error of `makeContact` leaves open that the board merely runs another program. */
export function isNoAnswer(error: unknown): boolean {
  return codeOf(error) === "BOARD_SILENT" || codeOf(error) === "PORT_GARBLED";
}

function noAnswer({ name, noiseBytes }: Link, waitedMs: number): BowlerError {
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
