// What a caller is told of a move that did not arrive.
import { BowlerError } from "../../base/errors.js";
import type { MoveRecord } from "../../model/moves.js";

/** A move, or with no id whatever the limb was doing. */
export interface AboutMove {
  readonly handle: string;
  readonly moveId?: number;
}

/** Undefined if the move arrived. A `record` that is missing has been pushed out by later ones. */
export function failureOf(
  about: AboutMove,
  record: MoveRecord | undefined,
): BowlerError | undefined {
  if (!record) {
    const reason = "so many moves followed that its end is not known";
    return moveError("MOVE_SUPERSEDED", about, "was superseded", reason);
  }
  const { state, reason, lost } = record;
  if (state === "arrived") return undefined;
  if (lost) return robotLost(about, reason);
  if (state === "blocked") return moveError("MOVE_BLOCKED", about, "was blocked", reason);
  if (state === "superseded") return moveError("MOVE_SUPERSEDED", about, "was superseded", reason);
  return moveError("MOVE_STOPPED", about, "was stopped", reason);
}

export function robotLost(
  about: AboutMove,
  reason: string | undefined,
  cause?: unknown,
): BowlerError {
  return moveError("ROBOT_LOST", about, "lost its robot", reason, cause);
}

export function cancelled(about: AboutMove, signal: AbortSignal): BowlerError {
  return moveError("CANCELLED", about, "was cancelled", "its signal aborted", signal.reason);
}

function moveError(
  code: string,
  about: AboutMove,
  what: string,
  reason: string | undefined,
  cause?: unknown,
): BowlerError {
  const move = about.moveId === undefined ? "a move" : `move ${about.moveId}`;
  const message = `${move} of ${about.handle} ${what}${reason ? `: ${reason}` : ""}`;
  const details = { ...about, ...(reason && { reason }) };
  return new BowlerError(code, message, { details, ...(cause !== undefined && { cause }) });
}
