import { BowlerError, type SourceLocation } from "../errors.js";

/** One thing that is wrong, or doubtful, in a file that a user wrote. */
export interface Fault {
  readonly message: string;
  readonly location: SourceLocation;
}

const MAX_LISTED = 100;
/** A message may quote a value, and a value may be as long as its file. */
const MAX_MESSAGE_LENGTH = 2000;

/**
 * `file:line:column: key: message`, which editors and terminals turn into a link.
 *
 * @example
 * ```ts
 * import { formatFault, loadConfig } from "bowler-sdk";
 *
 * const { warnings } = await loadConfig("bowler.yaml");
 * for (const warning of warnings) console.warn(formatFault(warning));
 * ```
 */
export function formatFault({ message, location: { file, line, column, key } }: Fault): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  const text = key ? `${key}: ${message}` : message;
  const half = MAX_MESSAGE_LENGTH / 2;
  const isLong = text.length > MAX_MESSAGE_LENGTH;
  return `${place}: ${isLong ? `${text.slice(0, half)}…${text.slice(-half)}` : text}`;
}

/** One error that lists `faults` in file order. Programs find them in `details.faults`. */
export function faultsError(code: string, faults: readonly Fault[]): BowlerError {
  const sorted = faults.toSorted(
    ({ location: a }, { location: b }) =>
      a.file.localeCompare(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
  const lines = sorted.slice(0, MAX_LISTED).map(formatFault);
  if (sorted.length > MAX_LISTED) lines.push(`and ${sorted.length - MAX_LISTED} more`);
  if (sorted.length > 1) lines.unshift(`${sorted.length} errors:`);
  return new BowlerError(code, lines.join("\n  "), {
    location: sorted[0]?.location,
    details: { faults: sorted },
  });
}
