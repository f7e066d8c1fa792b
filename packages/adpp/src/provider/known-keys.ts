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
