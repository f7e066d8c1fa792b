import { AdppError } from "@bowler-sdk/adpp";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { fromStatus } from "../../model/side-channel/carried-error.js";

const ADVICE: Partial<Record<string, string>> = {
  NOT_A_FRAME: "; a provider must print to stderr, since stdout carries its frames",
};

/** Names the provider, the cause and its last output. `what` is such as "failed to start". */
export function providerFailure(
  id: string,
  what: string,
  cause: unknown,
  stderrTail = "",
): BowlerError {
  const about = `provider "${id}" ${what}`;
  if (cause instanceof AdppError && cause.isStatus) return fromStatus(cause, about);
  const found = codeOf(cause) ?? "INTERNAL";
  const hasLeft = found === "CONNECTION_CLOSED" || found === "TRUNCATED_FRAME";
  const reason =
    hasLeft && stderrTail.startsWith(";")
      ? stderrTail.slice(2)
      : messageOf(cause) + (ADVICE[found] ?? "") + stderrTail;
  return new BowlerError(hasLeft ? "PROVIDER_EXITED" : found, `${about}: ${reason}`, {
    cause,
    ...(cause instanceof BowlerError && { location: cause.location, details: cause.details }),
  });
}
