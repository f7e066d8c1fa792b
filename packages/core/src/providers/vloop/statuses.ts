import { AdppError, type AdppErrorCode } from "@bowler-sdk/adpp";
import { VloopError, type VloopErrorCode } from "@bowler-sdk/vloop";

const STATUSES: Partial<Record<VloopErrorCode, AdppErrorCode>> = {
  BUSY: "RESOURCE_EXHAUSTED",
  CANCELLED: "FAILED_PRECONDITION",
  CHECK_FAILED: "FAILED_PRECONDITION",
  COMMAND_REFUSED: "FAILED_PRECONDITION",
  INVALID_VALUE: "INVALID_ARGUMENT",
  OUT_OF_RANGE: "OUT_OF_RANGE",
  RECORD_TOO_LARGE: "INVALID_ARGUMENT",
  UNKNOWN_PARAMETER: "NOT_FOUND",
};

/** Runs `work`, and gives a vloop failure its ADPP status. Its own code travels along. */
export async function withStatus<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw toStatus(error);
  }
}

export function toStatus(error: unknown): unknown {
  if (!(error instanceof VloopError)) return error;
  const { code, message } = error;
  return new AdppError(STATUSES[code] ?? "UNAVAILABLE", message, { details: { code } });
}
