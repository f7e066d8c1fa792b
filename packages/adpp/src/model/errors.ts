import { STATUS_CODES } from "./messages.js";

/** A status that a provider answered with, or a failure on this side of the link. */
export type AdppErrorCode =
  // The statuses of the protocol.
  | "DATA_LOSS"
  | "DEADLINE_EXCEEDED"
  | "FAILED_PRECONDITION"
  | "INTERNAL"
  | "INVALID_ARGUMENT"
  | "NOT_FOUND"
  | "OUT_OF_RANGE"
  | "RESOURCE_EXHAUSTED"
  | "UNAVAILABLE"
  | "UNIMPLEMENTED"
  | "UNSPECIFIED"
  // Failures on this side of the link.
  | "CANCELLED"
  | "CONNECTION_CLOSED"
  | "FRAME_TOO_LARGE"
  | "INVALID_DEFINITION"
  | "MALFORMED_MESSAGE"
  | "NOT_A_FRAME"
  | "PROTOCOL_MISMATCH"
  | "TIMEOUT"
  | "TRUNCATED_FRAME";

/** A coded ADPP failure. Thrown by a provider's handler, it becomes the status of the reply. */
export class AdppError extends Error {
  override readonly name = "AdppError";
  readonly code: AdppErrorCode;
  /** Travels as the `details` of the status. */
  readonly details: Readonly<Record<string, string>>;

  constructor(
    code: AdppErrorCode,
    message: string,
    options: { cause?: unknown; details?: Readonly<Record<string, string>> } = {},
  ) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    this.code = code;
    this.details = options.details ?? {};
  }

  /** Whether the code is an ADPP status, as opposed to a failure of the link. */
  get isStatus(): boolean {
    return Object.hasOwn(STATUS_CODES, this.code);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
