import { BowlerError } from "./errors.js";
import { didYouMean } from "./files/nearest.js";

/** The keys of an options type, as an object, so that a key left out does not compile. */
export type OptionKeys<Options> = Readonly<Record<keyof Options, true>>;

/**
 * Refuses options that are no object, or that have a misspelling of a `known` key: its default
 * would apply, and the result would look right. Other keys pass, so a caller may hand over a wider
 * object. `taker` is the name of the function.
 */
export function checkOptionKeys(
  taker: string,
  options: unknown,
  known: Readonly<Record<string, true>>,
): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const keys = Object.keys(known).join(", ");
    throw new BowlerError(
      "INVALID_ARGUMENT",
      `${taker} takes its options in an object, with the keys ${keys}`,
    );
  }
  for (const key in options) {
    const hint = Object.hasOwn(known, key) ? "" : didYouMean(key, Object.keys(known));
    if (hint) throw new BowlerError("INVALID_ARGUMENT", `${taker} has no option "${key}"${hint}`);
  }
}
