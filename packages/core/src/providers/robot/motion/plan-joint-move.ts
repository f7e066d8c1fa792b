import { clamp } from "../../../robot/joint-mapping.js";
import { planProfiles } from "../../../robot/trajectory/profiles.js";
import { restingAt } from "../../../robot/trajectory/types.js";
import type { Joint } from "./joint.js";
import type { LimbMotion } from "./limb-motion.js";
import { motionLimitsOf, type Extra } from "./motion-limits.js";
import type { MovePlan } from "./track.js";

export interface JointMove {
  readonly targets: ReadonlyMap<Joint, number>;
  /** The least time to take. The limits may make it longer. */
  readonly durationMs?: number;
  readonly extra?: Extra;
}

/** Takes joints to their targets together, from how they will be moving at `startsAt`. */
export function planJointMove(motion: LimbMotion, move: JointMove, startsAt: number): MovePlan {
  const all = withFollowers(move.targets);
  for (const [joint, target] of all) joint.check(target);
  const travels = all.map(([joint, target]) => {
    const known = motion.stateAt(joint, startsAt);
    const [from, limits] = [known ?? restingAt(target), motionLimitsOf(joint, move)];
    return { joint, known, name: joint.key, from, target, range: joint.limits, limits };
  });
  const { durationMs, travels: planned } = planProfiles(travels, move.durationMs ?? 0);
  return {
    durationMs,
    courses: new Map(planned.map(([{ joint, limits }, profile]) => [joint, { profile, limits }])),
    jumping: travels.filter(({ known }) => !known).map(({ joint }) => joint),
  };
}

/** A follower with an actuator has a track of its own, so that it too starts from where it is. */
export function drivenFollowersOf(leader: Joint): Joint[] {
  return leader.followers.filter(({ actuators }) => actuators.length > 0);
}

function withFollowers(targets: ReadonlyMap<Joint, number>): (readonly [Joint, number])[] {
  return [...targets].flatMap(([leader, value]) => [
    [leader, value] as const,
    // The leader's limits allow for the follower's, so this clamp only undoes rounding.
    ...drivenFollowersOf(leader).map(
      (joint) => [joint, clamp(joint.following(value), joint.limits)] as const,
    ),
  ]);
}
