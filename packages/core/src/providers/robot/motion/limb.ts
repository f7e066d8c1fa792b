import type { LimbDescription } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import type { Joint } from "./joint.js";
import type { LimbMotion } from "./limb-motion.js";

export interface Limb {
  readonly description: LimbDescription;
  readonly joints: readonly Joint[];
  readonly motion: LimbMotion;
}

/** For work that takes turns with a safe state: a function that throws once one has come. */
export function haltCheck({ motion }: Limb): () => void {
  const { haltCount } = motion;
  return () => {
    if (motion.haltCount === haltCount) return;
    throw new BowlerError("MADE_SAFE", "the limb was made safe while the move was worked out");
  };
}
