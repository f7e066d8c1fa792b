import type { ErrorCode } from "./error-codes.js";
import type { ErrorDetails, DetailsByCode } from "./error-details.js";

/** A place in a file that a user wrote. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The key at fault, such as `providers[0].timeout_ms`. */
  readonly key?: string;
}

/** Optional context of a {@link BowlerError}. */
export interface BowlerErrorOptions {
  readonly cause?: unknown;
  readonly location?: SourceLocation;
  /** Facts for programs, such as who holds a lease. */
  readonly details?: Readonly<Record<string, unknown>>;
}

/** Every failure that the runtime reports. Match on `code`, which is stable; the wording is not. */
export class BowlerError extends Error {
  override readonly name = "BowlerError";
  readonly code: ErrorCode;
  /** For an error about a file: the place in it. */
  readonly location: SourceLocation | undefined;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, options: BowlerErrorOptions = {}) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    this.code = code;
    this.location = options.location;
    this.details = options.details ?? {};
  }
}

const CODED_ERROR_NAMES = new Set([
  "BowlerError",
  "AdppError",
  "PluginError",
  "VloopError",
  "ApiError",
]);

/** An error from any part of the SDK, as {@link isBowlerError} recognises it. */
export interface CodedError<Code extends ErrorCode = ErrorCode> extends Error {
  readonly code: Code;
  readonly details: ErrorDetails &
    (Code extends keyof DetailsByCode ? DetailsByCode[Code] : unknown);
  /** For an error about a file: the place in it. */
  readonly location?: SourceLocation;
}

/**
 * Whether `error` is an error of the SDK with this code. The compiler then knows which `details` it
 * is sure to have.
 *
 * @example
 * ```ts
 * import { setTimeout as sleep } from "node:timers/promises";
 * import { isBowlerError } from "bowler-sdk";
 *
 * try {
 *   await runtime.call("lab/pump", "dose", { ml: 5 });
 * } catch (error) {
 *   if (!isBowlerError(error, "RATE_LIMITED")) throw error;
 *   await sleep(error.details.retryInMs + 1);
 * }
 * ```
 */
export function isBowlerError<Code extends ErrorCode>(
  error: unknown,
  code: Code,
): error is CodedError<Code>;
/**
 * Whether `error` is a coded error from any part of the SDK. It goes by name rather than by class,
 * so that an error from a second installed copy is recognised too.
 */
export function isBowlerError<Given>(
  error: Given | CodedError,
  // The second half lets the guard pick our error classes out of a union that names them.
): error is
  CodedError | (unknown extends Given ? never : Extract<Given, Error & { readonly code: string }>);
export function isBowlerError(error: unknown, code?: unknown): boolean {
  if (!(error instanceof Error && CODED_ERROR_NAMES.has(error.name) && "code" in error))
    return false;
  // As the callback of `filter`, it is given an index here.
  return typeof code !== "string" || error.code === code;
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a coded or system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string"
    ? error.code
    : undefined;
}
