import { BowlerError } from "@bowler-sdk/core";
import { findMisspeltKey } from "./client/misspelt-keys.js";

/** Throws for a misspelt option, which would otherwise leave the real one at its default. */
export function refuseMisspeltOption(
  owner: string,
  options: object,
  known: readonly string[],
): void {
  const misspelt = findMisspeltKey(options, known);
  if (misspelt) throw new BowlerError("INVALID_ARGUMENT", `${owner} has no option ${misspelt}`);
}
