// The keys of each part of a definition. In JavaScript nothing else catches a misspelt one, and a
// `maximum` that is passed over is a limit that does not hold.
import type { ArgDefinition, FunctionDefinition, SignalDefinition } from "./definitions.js";

export const ARG_KEYS = keysOf<ArgDefinition>({
  type: 0,
  description: 0,
  unit: 0,
  optional: 0,
  min: 0,
  max: 0,
  allowedValues: 0,
});

export const FUNCTION_KEYS = keysOf<FunctionDefinition>({
  id: 0,
  description: 0,
  category: 0,
  allowedModes: 0,
  requiresLease: 0,
  minIntervalMs: 0,
  idempotent: 0,
  args: 0,
  results: 0,
  run: 0,
});

export const SIGNAL_KEYS = keysOf<SignalDefinition>({
  type: 0,
  name: 0,
  description: 0,
  unit: 0,
  default: 0,
  pollHintHz: 0,
  staleAfterMs: 0,
  read: 0,
});

/** A key of `definition` that is not `known`. An instance of a class may have fields of its own. */
export function strangerIn(definition: object, known: readonly string[]): string | undefined {
  if (Object.getPrototypeOf(definition) !== Object.prototype) return undefined;
  return Object.keys(definition).find((key) => !known.includes(key));
}

function keysOf<Definition>(keys: Record<keyof Definition, 0>): readonly string[] {
  return Object.keys(keys);
}
