import { isBowlerError } from "@bowler-sdk/core";
import { Metadata, status, type StatusObject } from "@grpc/grpc-js";
import { CODE_KEY } from "./protos.js";

/** A status travels in a header, which clients limit to 8 KB, and escaping can triple it. */
const MAX_DETAILS_BYTES = 2000;

/** By the SDK's code. Any other refusal is a failed precondition. */
const STATUSES: readonly (readonly [RegExp, status])[] = [
  [/^UNAUTHENTICATED$/, status.UNAUTHENTICATED],
  [/^CANCELLED$/, status.CANCELLED],
  [/NOT_FOUND$/, status.NOT_FOUND],
  [/INVALID|^PATH_ESCAPES$|^PATCH_REFUSED$/, status.INVALID_ARGUMENT],
  [/EXISTS$/, status.ALREADY_EXISTS],
  [/^CREDENTIALS_|^REGISTRY_REFUSED$/, status.PERMISSION_DENIED],
  [/^REMOTE_UNREACHABLE$|^FETCH_FAILED$|^RUNTIME_(STARTING|STOPPED)$/, status.UNAVAILABLE],
  [/^INTEGRITY_MISMATCH$/, status.DATA_LOSS],
  [/TOO_LARGE$/, status.RESOURCE_EXHAUSTED],
  [/^TRANSFER_ABORTED$/, status.ABORTED],
  [/^INTERNAL$/, status.INTERNAL],
];

/** The code and message that a client gets for any error. An unexpected one is only logged. */
export function refusalOf(error: unknown): { code: string; message: string } {
  return isBowlerError(error)
    ? error
    : { code: "INTERNAL", message: "an internal error; see the log" };
}

export function statusOf(error: unknown): StatusObject {
  const { code, message } = refusalOf(error);
  const metadata = new Metadata();
  metadata.set(CODE_KEY, code.replaceAll(/\W/g, "_"));
  return {
    code: STATUSES.find(([codes]) => codes.test(code))?.[1] ?? status.FAILED_PRECONDITION,
    details: Buffer.from(message).subarray(0, MAX_DETAILS_BYTES).toString(),
    metadata,
  };
}
