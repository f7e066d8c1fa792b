import { BowlerError } from "../../../base/errors.js";
import { lineSteps, type LinesRequest } from "../../../robot/lines/plan-lines.js";
import { planProfiles } from "../../../robot/trajectory/profiles.js";
import { sequence } from "../../../robot/trajectory/sequence.js";
import { restingAt, type Profile } from "../../../robot/trajectory/types.js";
import type { Joint } from "./joint.js";
import type { LimbMotion } from "./limb-motion.js";
import { motionLimitsOf } from "./motion-limits.js";
import { drivenFollowersOf } from "./plan-joint-move.js";
import type { Course, Courses, MovePlan } from "./track.js";

/** In degrees or millimetres. A follower this near its place beside its leader is in step. */
const IN_STEP = 1e-9;

export interface LineMove extends Omit<LinesRequest, "start" | "limits"> {
  /** One for each link. */
  readonly joints: readonly Joint[];
}

/** The joints of a limb that a move of its tip sets. */
export function tipMovers(joints: readonly Joint[]): Joint[] {
  return joints.filter(({ isDriven, link }) => isDriven && link.kind !== "tool");
}

/** Joints that are moving at `startsAt` first brake, and the lines begin where they come to rest. */
export function* lineMoveSteps(
  motion: LimbMotion,
  move: LineMove,
  startsAt: number,
): Generator<undefined, MovePlan> {
  const { joints } = move;
  const leaders = tipMovers(joints);
  const moved = leaders.flatMap((leader) => [leader, ...drivenFollowersOf(leader)]);
  const braking = motion.brakingAt(startsAt);
  const restOf = (joint: Joint): number | undefined => {
    const profile = braking.get(joint)?.profile;
    return profile ? profile.at(profile.seconds).position : joint.start;
  };
  const rests = new Map(moved.map((joint) => [joint, knownStart(joint, restOf(joint))]));
  const valueOf = (joint: Joint): number =>
    joint.leader ? joint.following(valueOf(joint.leader)) : (restOf(joint) ?? joint.assumedValue);
  const limitsOf = (joint: Joint): Course["limits"] => motionLimitsOf(joint, { mustKeepUp: true });

  // A follower that is out of step goes to its place before the line, so that no limit is shared.
  const approach = planProfiles(
    [...rests].map(([joint, rest]) => {
      const target = Math.abs(valueOf(joint) - rest) > IN_STEP ? valueOf(joint) : rest;
      const limits = limitsOf(joint);
      return { joint, name: joint.key, from: restingAt(rest), target, range: joint.limits, limits };
    }),
    0,
  );
  const lines = yield* lineSteps({
    ...move,
    start: joints.map(valueOf),
    limits: joints.map(limitsOf),
  });

  const coursesOf = (profiles: readonly Profile[]): Courses =>
    new Map(
      moved.flatMap((joint) => {
        const own = profiles[joints.indexOf(joint.leader ?? joint)];
        return own ? [[joint, { profile: followed(joint, own), limits: limitsOf(joint) }]] : [];
      }),
    );
  const onLines = coursesOf(lines.profiles);
  const brakingS = Math.max(0, ...moved.map((joint) => braking.get(joint)?.profile.seconds ?? 0));
  const beforeS = brakingS + approach.durationMs / 1000;
  const courses = approach.travels.flatMap(([{ joint, from, limits }, toStart]) => {
    const toRest = braking.get(joint)?.profile;
    const wait = { seconds: brakingS, at: (elapsed: number) => toRest?.at(elapsed) ?? from };
    const line = onLines.get(joint)?.profile;
    return line ? [[joint, { profile: sequence(wait, toStart, line), limits }] as const] : [];
  });
  return {
    durationMs: 1000 * (beforeS + lines.seconds),
    courses: new Map(courses),
    jumping: [],
    brakingAt(elapsedMs) {
      const onLineS = elapsedMs / 1000 - beforeS;
      const profiles = onLineS >= 0 ? lines.brakingAt(onLineS) : undefined;
      return profiles && coursesOf(profiles);
    },
  };
}

function knownStart(joint: Joint, start: number | undefined): number {
  if (start !== undefined) return start;
  // This says so if the joint has no actuator, or its sensor is silent.
  joint.check(joint.assumedValue);
  const message = `a line needs a known start, and the position of ${joint.key} is unknown; move it with set_joints first`;
  throw new BowlerError("START_UNKNOWN", message, { details: { joint: joint.link.name } });
}

/** A joint's profile, given that of its leader or its own. */
function followed(joint: Joint, profile: Profile): Profile {
  const { multiplier } = joint.link.mimic ?? {};
  if (multiplier === undefined) return profile;
  return {
    seconds: profile.seconds,
    at(elapsed) {
      const { position, speed, acceleration } = profile.at(elapsed);
      return {
        position: joint.following(position),
        speed: multiplier * speed,
        acceleration: multiplier * acceleration,
      };
    },
  };
}
