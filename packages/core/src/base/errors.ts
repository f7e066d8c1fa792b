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
  readonly code: string;
  readonly location: SourceLocation | undefined;
  readonly details: Readonly<Record<string, unknown>>;

  constructor(code: string, message: string, options: BowlerErrorOptions = {}) {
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

/**
 * Whether `error` is a coded error from any part of the SDK. It goes by name rather than by class,
 * so that an error from a second installed copy is recognised too.
 */
export function isBowlerError(error: unknown): error is Error & { readonly code: string } {
  return error instanceof Error && CODED_ERROR_NAMES.has(error.name) && "code" in error;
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
