import { distance } from "fastest-levenshtein";
import { VloopError, type VloopErrorCode } from "./errors.js";

/**
 * Throws if a key of `given` looks like a misspelling of a known key which is absent. Other unknown
 * keys are allowed, since callers may pass an object that holds more than we need.
 */
export function refuseMisspeltKey(
  code: VloopErrorCode,
  owner: string,
  given: object,
  known: readonly string[],
): void {
  for (const key of Object.keys(given).filter((name) => !known.includes(name))) {
    const meant = known.find(
      (name) =>
        !(name in given) &&
        distance(key.toLowerCase(), name.toLowerCase()) <= (name.length > 5 ? 2 : 1),
    );
    if (meant) throw new VloopError(code, `${owner} has no key "${key}"; did you mean "${meant}"?`);
  }
}
