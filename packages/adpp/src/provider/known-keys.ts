// The keys of each part of a definition. In JavaScript nothing else catches a misspelt one, and a
// `maximum` that is passed over is a limit that does not hold.
import { findMisspeltKey } from "../model/misspelt-keys.js";
import type {
  ArgDefinition,
  DeviceDefinition,
  FunctionDefinition,
  Measurement,
  ProviderDefinition,
  SignalDefinition,
} from "./definitions.js";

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

export const DEVICE_KEYS = Object.keys({
  id: 0,
  type: 0,
  typeVersion: 0,
  label: 0,
  address: 0,
  tags: 0,
  port: 0,
  concurrentReads: 0,
  signals: 0,
  functions: 0,
  refresh: 0,
  safeState: 0,
  safeStateId: 0,
  health: 0,
} satisfies Record<keyof DeviceDefinition, 0>);

export const PROVIDER_KEYS = Object.keys({
  name: 0,
  version: 0,
  devices: 0,
  metadata: 0,
  ready: 0,
  checkConfig: 0,
  diagnostics: 0,
  health: 0,
  close: 0,
} satisfies Record<keyof ProviderDefinition, 0>);

export const MEASUREMENT_KEYS = Object.keys({
  value: 0,
  ageMs: 0,
  timestamp: 0,
  quality: 0,
  metadata: 0,
} satisfies Record<keyof Measurement<unknown>, 0>);

const MAX_WARNINGS = 256;
const warned = new Set<string>();

/**
 * Warns once, on stderr, of a likely misspelling. It is no error, because a device, a provider and
 * a measurement may have keys of their own.
 */
export function warnOfMisspeltKey(where: string, given: object, known: readonly string[]): void {
  const misspelt = findMisspeltKey(given, known);
  if (!misspelt || warned.size >= MAX_WARNINGS) return;
  const message = `${where} has the unknown key ${misspelt}`;
  if (!warned.has(message)) process.emitWarning(message, { code: "INVALID_DEFINITION" });
  warned.add(message);
}
