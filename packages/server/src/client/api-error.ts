/**
 * Why an {@link ApiError} was thrown. Any other string is allowed too, since a machine passes on
 * every code of its runtime and its providers.
 */
export type ApiErrorCode =
  // From the client itself.
  | "BAD_RESPONSE"
  | "INVALID_ARGUMENT"
  | "INVALID_HANDLE"
  | "NO_ANSWER"
  | "UNREACHABLE"
  // From the machine.
  | "ALARM_HOLDS"
  | "ALARM_NOT_FOUND"
  | "AUTOMATION_DISABLED"
  | "BODY_NOT_JSON"
  | "BODY_TOO_LARGE"
  | "CANCELLED"
  | "DEADLINE_EXCEEDED"
  | "DEVICE_DISARMED"
  | "DEVICE_NOT_FOUND"
  | "EMERGENCY_STOP"
  | "FAILED_PRECONDITION"
  | "FUNCTION_NOT_FOUND"
  | "HISTORY_DISABLED"
  | "HISTORY_UNAVAILABLE"
  | "HOST_NOT_ALLOWED"
  | "INTERNAL"
  | "INVALID_TRANSITION"
  | "LEASE_EXPIRED"
  | "LEASE_HELD"
  | "LEASE_REQUIRED"
  | "MADE_SAFE"
  | "MESH_FAILED"
  | "MESH_INVALID"
  | "MESH_NOT_FOUND"
  | "MESH_TOO_LARGE"
  | "MODE_REFUSED"
  | "MOVE_BLOCKED"
  | "MOVE_NOT_FOUND"
  | "MOVE_STOPPED"
  | "MOVE_SUPERSEDED"
  | "NOT_A_LIMB"
  | "NOT_A_MOVE"
  | "NOT_FOUND"
  | "NOT_SUPPORTED"
  | "ORIGIN_NOT_ALLOWED"
  | "OUT_OF_RANGE"
  | "PARAMETER_NOT_FOUND"
  | "PERMISSION_DENIED"
  | "PROVIDER_UNAVAILABLE"
  | "QUEUE_FULL"
  | "RATE_LIMITED"
  | "READ_ONLY"
  | "RELOAD_REFUSED"
  | "RESOURCE_EXHAUSTED"
  | "ROBOT_LOST"
  | "ROUTE_NOT_FOUND"
  | "RUN_CLOSED"
  | "RUN_DATA_GONE"
  | "RUN_NOT_FOUND"
  | "RUN_OPEN"
  | "RUNS_UNAVAILABLE"
  | "RUNTIME_STARTING"
  | "RUNTIME_STOPPED"
  | "SCRIPT_NOT_FOUND"
  | "SCRIPT_RUNNING"
  | "SOURCE_NOT_FOUND"
  | "STOP_CHAIN_HOLDS"
  | "SUPERSEDED"
  | "TIMEOUT"
  | "TRANSITION_CONFLICT"
  | "TRANSITION_VETOED"
  | "UNAUTHENTICATED"
  | "UNAVAILABLE"
  | "VARIABLE_NOT_FOUND"
  | (string & {});

/** A request that a machine refused, or that did not reach it. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  /** The runtime's own code, such as `MODE_REFUSED`; or `UNREACHABLE`, `NO_ANSWER`, `BAD_RESPONSE`. */
  readonly code: ApiErrorCode;
  /** Undefined if there was no answer. */
  readonly httpStatus: number | undefined;
  /** Facts for programs, such as who holds a lease. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(
    code: ApiErrorCode,
    message: string,
    options: {
      httpStatus?: number;
      cause?: unknown;
      details?: Readonly<Record<string, unknown>>;
    } = {},
  ) {
    super(message, { cause: options.cause });
    this.code = code;
    this.httpStatus = options.httpStatus;
    this.details = options.details ?? {};
  }
}
