import { isBowlerError } from "@bowler-sdk/core";

/** Each `status.code`, with its HTTP status and the runtime's codes that map to it. */
const STATUSES: readonly (readonly [code: string, http: number, reasons: readonly string[]])[] = [
  ["INVALID_ARGUMENT", 400, ["OUT_OF_RANGE", "INVALID_HANDLE", "NOT_A_LIMB", "NOT_A_MOVE"]],
  ["UNAUTHENTICATED", 401, []],
  ["PERMISSION_DENIED", 403, ["HOST_NOT_ALLOWED", "ORIGIN_NOT_ALLOWED", "READ_ONLY"]],
  ["NOT_FOUND", 404, []],
  [
    "FAILED_PRECONDITION",
    409,
    [
      "ALARM_HOLDS",
      "CANCELLED",
      "DEVICE_DISARMED",
      "EMERGENCY_STOP",
      "INVALID_TRANSITION",
      "LEASE_EXPIRED",
      "LEASE_HELD",
      "LEASE_REQUIRED",
      "MADE_SAFE",
      "MESH_INVALID",
      "MESH_TOO_LARGE",
      "MODE_REFUSED",
      "MOVE_BLOCKED",
      "MOVE_STOPPED",
      "MOVE_SUPERSEDED",
      "NOT_SUPPORTED",
      "RATE_LIMITED",
      "RELOAD_REFUSED",
      "RUN_CLOSED",
      "RUN_OPEN",
      "SCRIPT_RUNNING",
      "STOP_CHAIN_HOLDS",
      "SUPERSEDED",
      "TRANSITION_CONFLICT",
      "TRANSITION_VETOED",
    ],
  ],
  ["NOT_FOUND", 410, ["RUN_DATA_GONE"]],
  ["INVALID_ARGUMENT", 413, ["BODY_TOO_LARGE"]],
  ["INVALID_ARGUMENT", 415, ["BODY_NOT_JSON"]],
  [
    "UNAVAILABLE",
    503,
    [
      "AUTOMATION_DISABLED",
      "HISTORY_DISABLED",
      "HISTORY_UNAVAILABLE",
      "MESH_FAILED",
      "PROVIDER_UNAVAILABLE",
      "QUEUE_FULL",
      "RESOURCE_EXHAUSTED",
      "ROBOT_LOST",
      "RUNS_UNAVAILABLE",
      "RUNTIME_STARTING",
      "RUNTIME_STOPPED",
    ],
  ],
  ["DEADLINE_EXCEEDED", 504, ["TIMEOUT"]],
];

/** Anolis gives these refusals an `error` in place of the envelope. We send both. */
const SHORT_FORMS = new Map([
  ["HOST_NOT_ALLOWED", "host not allowed"],
  ["ORIGIN_NOT_ALLOWED", "origin not allowed"],
  ["UNAUTHENTICATED", "unauthorized"],
]);

/** The reply for any error. The message of an unexpected one is only logged. */
export function failureOf(error: unknown): { http: number; body: object } {
  if (!isBowlerError(error)) {
    const status = {
      code: "INTERNAL",
      message: "an internal error; see the log",
      reason: "INTERNAL",
    };
    return { http: 500, body: { status } };
  }
  const { code: reason, message } = error;
  const wanted = reason.endsWith("_NOT_FOUND") ? "NOT_FOUND" : reason;
  const { details = {} } = error as { details?: { status?: unknown } };
  const rowOf = (name: unknown): (typeof STATUSES)[number] | undefined =>
    STATUSES.find(([own, , reasons]) => own === name || reasons.includes(name as string));
  // A provider may have codes of its own, and its ADPP status says what kind each is.
  const [code, http] = rowOf(wanted) ?? rowOf(details.status) ?? ["INTERNAL", 500];
  const status = {
    code,
    message,
    reason,
    details: Object.keys(details).length > 0 ? details : undefined,
  };
  return { http, body: { status, error: SHORT_FORMS.get(reason) } };
}
