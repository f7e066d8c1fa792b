import type { DeviceDescription, FunctionSpec } from "@bowler-sdk/adpp";

/** Devices that name the same key in this tag share an output, and so share a lease. */
export const OUTPUTS_TAG = "bowler.outputs";

/**
 * With a function's name after it, a tag that has the ids of the provider's other devices which that
 * function drives, or `*` for all. A lease on one of them refuses the function.
 */
export const DRIVES_TAG_PREFIX = "bowler.drives.";

/** The ids of the provider's other devices that this one's safe state reaches, or `*` for all. */
export const SAFE_COVERS_TAG = "bowler.safe_covers";
export const COVERS_ALL = { [SAFE_COVERS_TAG]: "*" };

/** Says why a device's `safe_state` falls short. It is still called, but covers nothing. */
export const SAFE_GAP_TAG = "bowler.safe_gap";

/** Names the functions that a device's `safe_state` does not undo. It covers the others. */
export const UNCOVERED_TAG = "bowler.uncovered";

/** Says that a device's functions change only numbers, so that it needs no safe state. */
export const DRIVES_NOTHING_TAG = "bowler.drives_nothing";

/** Names the functions after which all the provider's devices are read again, as a simulation's `step`. */
export const CHANGES_ALL_TAG = "bowler.changes_all";

/** Names the functions whose effect ends by itself unless they are called again, as a `drive` does. */
export const EXPIRING_TAG = "bowler.expiring";

/** The ids of the signals that are read at their hinted rates, or `*` for all. */
export const OWN_RATES_TAG = "bowler.own_rates";

/** Keys for the hardware that a device uses. No two devices of a machine may have the same. */
export const CLAIM_TAG = "anolis.claim";

/** In a reading's metadata: names the zero that a relative position counts from. */
export const ORIGIN_KEY = "bowler.origin";

/** In a reading's metadata: telemetry gets the size of these bytes, in place of the bytes. */
export const SIZE_ONLY_KEY = "bowler.size_only";

/** In a safe call's results: why it cannot be known that the call took effect. */
export const UNVERIFIED_RESULT = "unverified";

/** A device with its capabilities, as discovery found it. */
export interface Device extends DeviceDescription {
  /** `provider/device`. */
  readonly handle: string;
  readonly providerId: string;
}

/** Whether a function may change the world. What does not say counts as if it could. */
export function isActuating(spec: FunctionSpec): boolean {
  return spec.category !== "READ";
}

/** The provider and device ids of a handle, or undefined if it lacks either. */
export function splitHandle(handle: string): [providerId: string, deviceId: string] | undefined {
  const slash = handle.indexOf("/");
  if (slash < 1 || slash === handle.length - 1) return undefined;
  return [handle.slice(0, slash), handle.slice(slash + 1)];
}

/** The space-separated keys in a tag. */
export function keysIn(tag: string | undefined): string[] {
  return tag?.split(/\s+/).filter(Boolean) ?? [];
}

/** What a device drives: itself, and the outputs that it says it shares within its provider. */
export function outputsOf({ handle, providerId, tags }: Device): string[] {
  return [handle, ...keysIn(tags[OUTPUTS_TAG]).map((key) => `/${providerId} ${key}`)];
}
