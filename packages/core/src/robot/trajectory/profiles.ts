// Brings several joints to their targets at the same time.
import { BowlerError } from "../../base/errors.js";
import { clamp, type Range } from "../joint-mapping.js";
import { SmoothTravel } from "./smooth-travel.js";
import { SpeedChange } from "./speed-change.js";
import { restingAt, type MotionLimits, type MotionState, type Profile } from "./types.js";

export interface Travel {
  /** For errors. */
  readonly name: string;
  readonly from: MotionState;
  readonly target: number;
  readonly range: Range;
  readonly limits: MotionLimits;
}

export interface Profiles<Given> {
  readonly durationMs: number;
  readonly travels: readonly (readonly [Given, Profile])[];
}

/** A profile for each travel. They take `leastMs`, or as long as the slowest joint needs. */
export function planProfiles<Given extends Travel>(
  travels: readonly Given[],
  leastMs: number,
): Profiles<Given> {
  let durationMs = leastMs;
  const smooth = travels.map(({ from, target, limits }) => {
    if (limits.maxAcceleration === Infinity) {
      durationMs = Math.max(
        durationMs,
        (1000 * Math.abs(target - from.position)) / limits.maxSpeed,
      );
      return undefined;
    }
    const travel = new SmoothTravel(from, target, limits);
    durationMs = Math.max(durationMs, 1000 * travel.leastSeconds);
    return travel;
  });
  const seconds = durationMs / 1000;
  const profileOf = ({ name, from, target, range }: Travel, index: number): Profile => {
    const profile = smooth[index]?.lasting(seconds);
    if (!profile) return steadyProfile(from.position, target, seconds);
    // One that starts outside its limits may come back, but go no further out.
    const allowed = [Math.min(range[0], from.position), Math.max(range[1], from.position)] as const;
    if (profile.staysWithin(allowed)) return profile;
    const message = `${name} moves too fast to stop within its limits of ${range[0]} to ${range[1]}`;
    throw new BowlerError("PATH_PAST_LIMIT", message);
  };
  return {
    durationMs,
    travels: travels.map((travel, index) => [travel, profileOf(travel, index)]),
  };
}

/** The quickest way to rest. */
export function brakingProfile(from: MotionState, limits: MotionLimits): Profile {
  if (limits.maxAcceleration === Infinity) return steadyProfile(from.position, from.position, 0);
  return new SpeedChange(from, 0, limits);
}

function steadyProfile(from: number, to: number, seconds: number): Profile {
  const between = [Math.min(from, to), Math.max(from, to)] as const;
  return {
    seconds,
    at(elapsed) {
      if (elapsed >= seconds) return restingAt(to);
      const position = clamp(from + ((to - from) * elapsed) / seconds, between);
      return { position, speed: (to - from) / seconds, acceleration: 0 };
    },
  };
}
