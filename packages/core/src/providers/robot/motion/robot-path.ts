import type { RobotPath } from "./collision-guard.js";
import type { Joint } from "./joint.js";
import type { Limb } from "./limb.js";
import type { MovePlan } from "./track.js";

const ROW_MS = 10;
const MAX_ROWS = 20_000;

/** Where every joint will be from `startsAt` on: by `plan` if that has it, and else as it goes now. */
export function* robotPathSteps(
  limbs: readonly Limb[],
  startsAt: number,
  plan?: MovePlan,
): Generator<undefined, Pick<RobotPath, "timesMs" | "joints">> {
  const all = limbs.flatMap(({ joints }) => joints);
  const motions = new Map(limbs.map(({ description, motion }) => [description.name, motion]));
  const valueOf = (joint: Joint, elapsedMs: number, planned: MovePlan | undefined): number => {
    const { leader } = joint;
    if (leader && joint.actuators.length === 0)
      return joint.following(valueOf(leader, elapsedMs, planned));
    const state =
      planned?.courses.get(joint)?.profile.at(elapsedMs / 1000) ??
      motions.get((leader ?? joint).limb)?.stateAt(joint, startsAt + elapsedMs);
    return state?.position ?? joint.assumedValue;
  };

  const ends = limbs.map(({ motion }) => motion.endsAt - startsAt);
  const totalMs = Math.max(plan?.durationMs ?? 0, ...ends);
  const gaps = Math.min(Math.max(1, Math.ceil(totalMs / ROW_MS)), MAX_ROWS - 1);
  const timesMs = plan?.jumping.length
    ? Float64Array.of(totalMs)
    : Float64Array.from({ length: gaps + 1 }, (_, row) => (totalMs * row) / gaps);
  const joints = new Float64Array(timesMs.length * all.length);
  for (const [row, elapsedMs] of timesMs.entries()) {
    yield;
    // A move that takes no time is at its target from the first, so its start comes from before it.
    const planned = row === 0 && timesMs.length > 1 ? undefined : plan;
    joints.set(
      all.map((joint) => valueOf(joint, elapsedMs, planned)),
      row * all.length,
    );
  }
  return { timesMs, joints };
}
