// The keys of each part of a definition. In JavaScript nothing else catches a misspelt one, and a
// `maximum` that is passed over is a limit that does not hold.
import type { ArgDefinition, FunctionDefinition, SignalDefinition } from "./definitions.js";

export const ARG_KEYS = Object.keys({
  type: 0,
  description: 0,
  unit: 0,
  optional: 0,
  min: 0,
  max: 0,
  allowedValues: 0,
} satisfies Record<keyof ArgDefinition, 0>);

export const FUNCTION_KEYS = Object.keys({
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
} satisfies Record<keyof FunctionDefinition, 0>);

export const SIGNAL_KEYS = Object.keys({
  type: 0,
  name: 0,
  description: 0,
  unit: 0,
  default: 0,
  pollHintHz: 0,
  staleAfterMs: 0,
  read: 0,
} satisfies Record<keyof SignalDefinition, 0>);

/** A device may have keys of its own, so only a near miss of the one that stops it is refused. */
export function resemblesSafeState(key: string): boolean {
  const [meant, given] = ["safestate", key.toLowerCase().replaceAll("_", "")];
  if (key === "safeState") return false;
  let [front, back] = [0, 0];
  while (front < given.length && given[front] === meant[front]) front++;
  while (back < given.length && given.at(-1 - back) === meant.at(-1 - back)) back++;
  // What is left between them is one wrong letter, or two that were swapped.
  const differing = Math.max(given.length, meant.length) - front - back;
  return differing <= (given.length === meant.length ? 2 : 1);
}
