import { BowlerError } from "./errors.js";
import { describeFound } from "./files/describe-issue.js";
import { isMapping } from "./files/document.js";
import { nearest } from "./files/nearest.js";

/** The keys of an options type, as an object, so that a key left out does not compile. */
export type OptionKeys<Options> = Readonly<Record<keyof Options, true>>;

/**
 * Refuses options that are a list, a Map or text, or that have a misspelling of a `known` key: its default
 * would apply, and the result would look right. Other keys pass, so a caller may hand over a larger
 * object. `taker` is the name of the function.
 */
export function checkOptionKeys(
  taker: string,
  options: unknown,
  known: Readonly<Record<string, true>>,
): void {
  // `files.map(describeRobot)` passes an index in place of the options.
  if (options === undefined || typeof options === "number") return;
  const keys = Object.keys(known);
  if (!holdsOptions(options, keys)) {
    const problem = `the options of ${taker} must be a plain object, found ${describeFound(options)}`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
  const [key, meant = ""] = findMisspeltKey(options, keys) ?? [];
  if (key === undefined) return;
  throw new BowlerError(
    "INVALID_ARGUMENT",
    `${taker} has no option "${key}"; did you mean "${meant}"?`,
  );
}

/** Such a mistake would otherwise show only after the work had begun, and could not end it. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (!signal || typeof signal.addEventListener === "function") return;
  const problem = "signal must be an AbortSignal, such as an AbortController's signal";
  throw new BowlerError("INVALID_ARGUMENT", problem);
}

/** For a key of the config that was given to `taker` beside `config`, not inside it. */
export function misplacedKeyError(taker: string, key: string): BowlerError {
  const problem = `${taker} has no option "${key}"; put it in the config: { config: { ${key} } }`;
  return new BowlerError("INVALID_ARGUMENT", problem);
}

/** An unknown key of `given` that resembles a known key which `given` lacks, and that known key. */
export function findMisspeltKey(
  given: object,
  known: readonly string[],
): [key: string, meant: string] | undefined {
  for (const key of Object.keys(given)) {
    if (known.includes(key)) continue;
    const meant = nearest(
      key,
      known.filter((name) => !(name in given)),
    );
    if (meant !== undefined) return [key, meant];
  }
  return undefined;
}

/** An instance of any class will do if it has one of the keys, as an AbortController has `signal`. */
function holdsOptions(value: unknown, keys: readonly string[]): value is object {
  return (
    isMapping(value) ||
    (typeof value === "object" && value !== null && keys.some((key) => key in value))
  );
}
