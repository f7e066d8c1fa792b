import { messageOf, type AdppError } from "../model/errors.js";
import { STATUS_CODES, type Status, type StatusCode } from "../model/messages.js";

/** Compares the error's name, since a handler may throw from a second copy of this package. */
export function isStatusError(error: unknown): error is AdppError & { code: StatusCode } {
  return (
    error instanceof Error &&
    error.name === "AdppError" &&
    "code" in error &&
    Object.hasOwn(STATUS_CODES, String(error.code))
  );
}

/** The status that reports `error`. Any other code that it has goes along as `details.code`. */
export function statusOf(error: unknown, fallback: StatusCode = "INTERNAL"): Status {
  const message = messageOf(error).slice(0, 16_384);
  if (isStatusError(error)) return { code: error.code, message, details: error.details };
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return { code: fallback, message, details: typeof code === "string" ? { code } : {} };
}
