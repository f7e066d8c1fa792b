// A coded error of one of our providers travels in the details of an ADPP status.
import { AdppError } from "@bowler-sdk/adpp";
import { BowlerError, isBowlerError, type SourceLocation } from "../../base/errors.js";

/** In the provider: the status that carries `error` with its code and place. */
export function toCarrier(error: unknown): unknown {
  if (!isBowlerError(error) || error instanceof AdppError) return error;
  const location = "location" in error ? error.location : undefined;
  return new AdppError("FAILED_PRECONDITION", error.message, {
    details: { code: error.code, ...(location ? { location: JSON.stringify(location) } : {}) },
  });
}

/** In a bridge: the status that passes on a failure of its own provider or router. */
export function toRelayed(error: unknown): unknown {
  if (!(error instanceof BowlerError)) return error;
  if (error.cause instanceof AdppError && error.cause.isStatus) return error.cause;
  const effect = error.details.effect === undefined ? undefined : { effect: "unknown" };
  return new AdppError(
    error.code === "TIMEOUT" ? "DEADLINE_EXCEEDED" : "UNAVAILABLE",
    error.message,
    {
      details: { code: error.code, ...effect },
    },
  );
}

/** In the runtime: the error that a provider's status stands for. `about` opens its message. */
export function fromStatus(status: AdppError, about: string): BowlerError {
  const { code = status.code, location, ...details } = status.details;
  return new BowlerError(
    /^[A-Z][A-Z0-9_]*$/.test(code) ? code : status.code,
    `${about}: ${status.message}`,
    {
      cause: status,
      location: parseLocation(location),
      details: { ...details, status: status.code },
    },
  );
}

function parseLocation(text: string | undefined): SourceLocation | undefined {
  try {
    const location = JSON.parse(text ?? "null") as Partial<SourceLocation> | null;
    return typeof location?.file === "string" ? (location as SourceLocation) : undefined;
  } catch {
    // Somebody else's provider may mean something else by this key.
    return undefined;
  }
}
