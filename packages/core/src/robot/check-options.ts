import { BowlerError } from "../base/errors.js";
import { describeFound } from "../base/files/describe-issue.js";
import { isMapping } from "../base/files/document.js";
import { nearest } from "../base/files/nearest.js";

/**
 * Throws `INVALID_ARGUMENT` if `options` is a list, a Map or text, or if one of its keys looks like a
 * misspelling of a known one. Other keys pass, because callers may hand over a larger object.
 */
export function checkOptions<Options extends object>(
  functionName: string,
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  const given: unknown = options;
  // `files.map(describeRobot)` passes an index in place of the options.
  if (typeof given === "number") return;
  if (!isMapping(given)) {
    const message = `the options of ${functionName} must be a plain object, found ${describeFound(given)}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const misspelt = findMisspeltKey(given, known);
  if (!misspelt) return;
  const [key, meant] = misspelt;
  const message = `${functionName} has no option "${key}"; did you mean "${meant}"?`;
  throw new BowlerError("INVALID_ARGUMENT", message);
}

/** An unknown key of `given` that resembles a known key which `given` lacks, and that known key. */
export function findMisspeltKey(
  given: object,
  known: readonly string[],
): [key: string, meant: string] | undefined {
  const absent = known.filter((key) => !(key in given));
  for (const key of Object.keys(given)) {
    const meant = known.includes(key) ? undefined : nearest(key, absent);
    if (meant !== undefined) return [key, meant];
  }
  return undefined;
}
