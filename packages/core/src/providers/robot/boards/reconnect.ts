import { BowlerError } from "../../../base/errors.js";
import { withNewClient, type ContactOptions } from "./contact.js";
import type { Endpoint } from "./links/link.js";
import { readState, type BoardState } from "./rpc/operations.js";
import type { RpcClient } from "./rpc/rpc-client.js";
import { Session, type SessionOptions } from "./session.js";

type Options = ContactOptions & SessionOptions;

/**
 * Finds the board of a lost session, wherever it is now, and makes its outputs safe. Gives the same
 * session if the board still has it, and otherwise a new one. It never flashes.
 */
export async function reconnect(
  lost: Session,
  endpoint: Endpoint,
  options: Options,
): Promise<Session> {
  let failure: unknown = new BowlerError("PORT_MISSING", `${lost.rpc.link.name} is unplugged`);
  for (const place of await endpoint.candidates()) {
    if (!place.isSameBoard && lost.board?.identity === undefined) continue;
    try {
      return await withNewClient(await place.open(), options, (rpc) =>
        resumeOrReopen(lost, rpc, options),
      );
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

async function resumeOrReopen(lost: Session, rpc: RpcClient, options: Options): Promise<Session> {
  // A new discovery releases every servo, so it is avoided if only the link was interrupted.
  const mayBeLegacy = !lost.board && lost.canResume;
  if (mayBeLegacy && (await rpc.hasLegacySession(lost.rpc, options.bootTimeoutMs)))
    return lost.resume(rpc);
  if (await rpc.rejoin(options.bootTimeoutMs)) {
    const board = await requireSameBoard(lost, rpc);
    if (lost.canResume && board?.bootId === lost.board?.bootId) return lost.resume(rpc);
  }
  lost.canResume = false;
  await rpc.connect();
  const board = await requireSameBoard(lost, rpc);
  const resources = [...lost.members.values()].map(({ resource }) => resource);
  const session = await Session.open(rpc, board, resources, options);
  if (session.refusals.length > 0) throw otherFirmwareError(rpc);
  return session;
}

async function requireSameBoard(
  { board: known }: Session,
  rpc: RpcClient,
): Promise<BoardState | undefined> {
  const found = await readState(rpc);
  if (found?.identity !== known?.identity || !found !== !known) {
    const message = `the board on ${rpc.link.name} is not the one that was lost, so it is left alone`;
    throw new BowlerError("BOARD_MISMATCH", message);
  }
  if (found?.firmwareHash !== known?.firmwareHash) throw otherFirmwareError(rpc);
  return found;
}

function otherFirmwareError({ link }: RpcClient): BowlerError {
  const message = `the board on ${link.name} has other firmware now; start the robot again`;
  return new BowlerError("BOARD_MISMATCH", message);
}
