import { inspect } from "node:util";

/**
 * A caller's name or reason as text, whatever was passed. It is never refused, since a stop may
 * depend on it: `.catch((error) => runtime.emergencyStop({ reason: error }))` even compiles.
 */
export function labelOf(given: unknown): string {
  if (typeof given === "string") return given;
  return given instanceof Error ? given.message : inspect(given, { breakLength: Infinity });
}
