import { BowlerError } from "../base/errors.js";
import { isMapping } from "../base/files/document.js";
import { didYouMean } from "../base/files/nearest.js";
import { configSchema } from "../model/config/schema.js";
import type { RuntimeOptions } from "./runtime.js";

const OPTIONS = Object.keys({
  config: 0,
  dataDir: 0,
  record: 0,
  log: 0,
  onEvent: 0,
  interaction: 0,
  treeNodes: 0,
  frozen: 0,
  offline: 0,
  prepare: 0,
  signal: 0,
  clock: 0,
} satisfies Record<keyof RuntimeOptions, 0>);

/** A config in the wrong place would start an empty machine, whose stop reaches nothing. */
export function checkOptions(options: unknown): void {
  if (!isMapping(options)) {
    const problem = 'startRuntime takes an object, such as { config: "bowler.yaml" }';
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
  const stranger = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stranger === undefined) return;
  const hint = Object.hasOwn(configSchema.shape, stranger)
    ? `; put it in the config: { config: { ${stranger} } }`
    : didYouMean(stranger, OPTIONS);
  throw new BowlerError("INVALID_ARGUMENT", `startRuntime has no option "${stranger}"${hint}`);
}

/** Such a mistake would otherwise show only after the work had begun, and could not end it. */
export function faultOfSignal(signal: AbortSignal | undefined): BowlerError | undefined {
  if (!signal || typeof signal.addEventListener === "function") return undefined;
  const problem = "signal must be an AbortSignal, such as an AbortController's signal";
  return new BowlerError("INVALID_ARGUMENT", problem);
}
