import type { AdppError } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import { fromStatus } from "../../model/side-channel/carried-error.js";
import { nameOf, type PendingCall } from "./pending-call.js";

/** What to tell the caller of a call that was sent and did not succeed. */
export function callFailure(call: PendingCall, cause: AdppError, linkIsDead: boolean): BowlerError {
  if (cause.isStatus) return fromStatus(cause, nameOf(call));
  if (cause.code === "FRAME_TOO_LARGE" && !linkIsDead) {
    const problem = `${nameOf(call)} was not sent: ${cause.message}`;
    return new BowlerError("INVALID_ARGUMENT", problem, { cause });
  }
  return new BowlerError(
    linkIsDead ? "PROVIDER_UNAVAILABLE" : cause.code,
    `${nameOf(call)}: ${cause.message}; whether it had an effect is unknown`,
    { cause, details: { effect: "unknown" } },
  );
}

export function notSent(call: PendingCall, because: string): BowlerError {
  const problem = `provider "${call.device.providerId}" ${because}`;
  return new BowlerError("PROVIDER_UNAVAILABLE", `${nameOf(call)} was not sent: ${problem}`);
}
