// The discovery operations that are not about one resource.
import { randomBytes } from "node:crypto";
import type { Clock } from "../../../../base/clock.js";
import { BowlerError } from "../../../../base/errors.js";
import { describeStatus, Operation, Status } from "../protocol.js";
import type { RpcClient } from "./rpc-client.js";

const MAX_REPEATS = 50;
const DISCARD_POLL_MS = 100;
const TYPES_PER_PAGE = 12;
const NO_IDENTITY = "f".repeat(16);

/** The first page of the capabilities. */
export interface BoardState {
  readonly protocolVersion: number;
  /** Its watchdog has made the outputs safe, and it ignores commands until it is armed again. */
  readonly hasTripped: boolean;
  readonly typeCount: number;
  readonly bootId: number;
  readonly firmwareHash: string;
  readonly firmwareVersion: number;
  readonly identity: string | undefined;
}

export interface SupportedType {
  readonly id: number;
  readonly sendLength: number;
  readonly receiveLength: number;
  readonly fingerprint: number;
}

export interface Capabilities extends BoardState {
  readonly types: readonly SupportedType[];
}

/**
 * Runs an operation that is safe to run twice, and asks again if older firmware has lost the
 * status.
 */
export async function runRepeatable(rpc: RpcClient, payload: readonly number[]): Promise<Buffer> {
  for (let attempt = 0; attempt < MAX_REPEATS; attempt++) {
    const reply = await rpc.discover(payload);
    if (reply[0] !== Status.lost) return Buffer.from(reply);
  }
  throw unexpectedStatusError(rpc, payload, Status.lost);
}

export function unexpectedStatusError(
  rpc: RpcClient,
  [operation]: readonly number[],
  status = 0,
): BowlerError {
  const what = `discovery operation ${operation ?? 0}`;
  return new BowlerError(
    "BOARD_PROTOCOL",
    `${rpc.link.name} failed ${what}: ${describeStatus(status)}`,
  );
}

async function requireAccepted(rpc: RpcClient, payload: readonly number[]): Promise<Buffer> {
  const reply = await runRepeatable(rpc, payload);
  if (reply[0] !== Status.accepted) throw unexpectedStatusError(rpc, payload, reply[0]);
  return reply;
}

/** Undefined for older firmware, which leaks memory each time that it is asked. */
export async function readState(rpc: RpcClient): Promise<BoardState | undefined> {
  const request = [Operation.capabilities, 0];
  const reply = await runRepeatable(rpc, request);
  if (reply[0] === Status.unknownOperation) return undefined;
  if (reply[0] !== Status.accepted) throw unexpectedStatusError(rpc, request, reply[0]);
  const identity = reply.toString("hex", 14, 22);
  return {
    protocolVersion: reply.readUInt8(1),
    hasTripped: (reply.readUInt8(2) & 1) === 1,
    typeCount: reply.readUInt8(3),
    bootId: reply.readUInt16BE(4),
    firmwareHash: reply.toString("hex", 6, 14),
    // The first firmware left these bytes at 0.
    firmwareVersion: reply.readUInt16BE(22) || 1,
    identity: identity === NO_IDENTITY ? undefined : identity,
  };
}

export async function readCapabilities(rpc: RpcClient): Promise<Capabilities | undefined> {
  const state = await readState(rpc);
  if (!state) return undefined;
  const types: SupportedType[] = [];
  for (let page = 1; types.length < state.typeCount; page++) {
    const reply = await requireAccepted(rpc, [Operation.capabilities, page]);
    const count = Math.min(TYPES_PER_PAGE, state.typeCount - types.length);
    for (let at = 1; at < 1 + 5 * count; at += 5) {
      const [id = 0, sendLength = 0, receiveLength = 0] = reply.subarray(at);
      types.push({ id, sendLength, receiveLength, fingerprint: reply.readUInt16BE(at + 3) });
    }
  }
  return { ...state, types };
}

/** Gives the board a random identity, by which it is recognised if its port changes. */
export async function assignIdentity(rpc: RpcClient): Promise<string> {
  const identity = randomBytes(8);
  await requireAccepted(rpc, [Operation.identify, ...identity]);
  return identity.toString("hex");
}

/** Sets the watchdog, and lets commands through again after it has tripped. */
export async function arm(rpc: RpcClient, watchdogMs: number): Promise<void> {
  await requireAccepted(rpc, [Operation.arm, watchdogMs >> 8, watchdogMs & 0xff]);
}

export async function discard(rpc: RpcClient, clock: Clock): Promise<void> {
  const request = [Operation.discard];
  for (let attempt = 0; ; attempt++) {
    const [status] = await runRepeatable(rpc, request);
    if (status === Status.discarded) return;
    if (status !== Status.discarding || attempt === MAX_REPEATS)
      throw unexpectedStatusError(rpc, request, status);
    await new Promise<void>((resolve) => clock.setTimer(DISCARD_POLL_MS, resolve));
  }
}
