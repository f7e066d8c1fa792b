/** Why a {@link VloopError} was thrown. */
export type VloopErrorCode =
  | "BUSY"
  | "CANCELLED"
  | "CHECK_FAILED"
  | "CLOSED"
  | "COMMAND_REFUSED"
  | "INVALID_MAP"
  | "INVALID_OPTION"
  | "INVALID_PRESET"
  | "INVALID_VALUE"
  | "MEMORY_UNAVAILABLE"
  | "NO_MAP"
  | "OUT_OF_RANGE"
  | "QUEUE_CORRUPT"
  | "RECORD_TOO_LARGE"
  | "REPLIES_LOST"
  | "SECOND_TARGET"
  | "SECOND_WRITER"
  | "STATE_FILE_FAILED"
  | "TARGET_DIED"
  | "TARGET_RESTARTED"
  | "TARGET_UNRESPONSIVE"
  | "UNKNOWN_PARAMETER"
  | "VERSION_MISMATCH";

/** Every failure of this package. Match on `code`, which is stable; the wording is not. */
export class VloopError extends Error {
  override readonly name = "VloopError";
  readonly code: VloopErrorCode;
  /** Facts for programs, such as the `path` to a fault or the target's own `reply`. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(
    code: VloopErrorCode,
    message: string,
    options: { cause?: unknown; details?: Readonly<Record<string, unknown>> } = {},
  ) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    this.code = code;
    this.details = options.details ?? {};
  }
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
