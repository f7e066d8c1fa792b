import type { LimbDescription } from "@bowler-sdk/plugins";
import { RADIANS } from "@bowler-sdk/plugins/geometry";
import { BowlerError } from "../../base/errors.js";
import { tipPose } from "./forward.js";
import type { SolveOptions } from "./inverse.js";
import { reachOf } from "./scaled-chain.js";
import { deviationOf, type CheckedTarget } from "./target.js";

/** A change of the tip counts as small up to this many degrees. */
const SMALL_CHANGE = 30;
/** A stretched arm needs some tens of degrees for its first few millimetres. */
const FREE_SWING = 45;
const SWING_PER_CHANGE = 4;

/** Throws `FLIP_NEEDED` if a small change of the tip takes a large swing from `near` to `solved`. */
export function refuseFlip(
  limb: LimbDescription,
  goal: CheckedTarget,
  solved: readonly number[],
  { near, base }: Required<SolveOptions>,
): void {
  const { distanceMm, angleDeg } = deviationOf(tipPose(limb, near, base), goal);
  // A distance counts as the angle by which the stretched limb would have to swing to cover it.
  const change = angleDeg + distanceMm / reachOf(limb) / RADIANS;
  if (change > SMALL_CHANGE) return;
  const swings = limb.links.map(({ kind, mimic }, index) =>
    kind === "revolute" && !mimic ? Math.abs((solved[index] ?? 0) - (near[index] ?? 0)) : 0,
  );
  const swingDeg = Math.max(...swings);
  if (swingDeg <= FREE_SWING + SWING_PER_CHANGE * change) return;
  const joint = limb.links[swings.indexOf(swingDeg)]?.name;
  const asked = `move its tip ${distanceMm.toFixed(1)} mm and turn it ${angleDeg.toFixed(1)}°`;
  const message = `${limb.name} would swing ${joint} by ${swingDeg.toFixed(0)}° to ${asked}; give allow_flip if that is safe`;
  throw new BowlerError("FLIP_NEEDED", message, { details: { joint, swingDeg } });
}
