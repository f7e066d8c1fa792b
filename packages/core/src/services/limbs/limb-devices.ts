// Which devices and functions can be waited for.
import type { FunctionSpec } from "@bowler-sdk/adpp";
import type { Device } from "../../model/device.js";
import { LIMB_TYPE } from "../../model/moves.js";

/** Says that `device` is no limb, and which of `devices` are. */
export function whyNoLimb({ handle, type }: Device, devices: readonly Device[]): string {
  const limbs = devices.filter((device) => device.type === LIMB_TYPE).map((limb) => limb.handle);
  const hint = limbs.length > 0 ? `the limbs are ${limbs.join(", ")}` : "this machine has none";
  return `${handle} is not a limb, but of type "${type}"; ${hint}`;
}

/** Why a limb's function gives nothing to wait for, if that is so. */
export function whyNoMove({ handle, functions }: Device, spec: FunctionSpec): string | undefined {
  if (startsMove(spec)) return undefined;
  const names = functions.filter(startsMove).map(({ name }) => name);
  return `${handle} ${spec.name} starts no move to wait for; those that do: ${names.join(", ") || "none"}`;
}

function startsMove({ results }: FunctionSpec): boolean {
  return results.some(({ name }) => name === "move_id");
}
