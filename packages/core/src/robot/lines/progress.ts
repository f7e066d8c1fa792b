// Progress along a path over time. The acceleration is 0 where two sections meet.
import { findRoot } from "../trajectory/find-root.js";
import { lastAtOrBelow, sequence } from "../trajectory/sequence.js";
import { SpeedChange } from "../trajectory/speed-change.js";
import { restingAt, type MotionState, type Profile } from "../trajectory/types.js";
import type { Section } from "./section-limits.js";

const TOLERANCE = 1e-6;
const BRAKING_CHECKS = 64;

/** From rest to rest, as fast as each section allows, or slowed evenly to take `leastSeconds`. */
export function* progressSteps(
  sections: readonly Section[],
  leastSeconds: number,
): Generator<undefined, Profile> {
  // The speed at the start of each section, and at the end of the last.
  const speeds = [0, ...sections.slice(1).map(({ maxSpeed }) => maxSpeed), 0];
  const lower = (section: Section, end: number, other: number): void => {
    const most = Math.min(section.maxSpeed, speeds[end] ?? 0);
    const slow = Math.min(most, speeds[other] ?? 0);
    speeds[end] = highestSpeed(section, slow, most, (speed) => distance(section, slow, speed));
  };
  for (const [index, section] of [...sections.entries()].reverse()) {
    yield;
    speeds[index + 1] = Math.min(section.maxSpeed, speeds[index + 1] ?? 0);
    lower(section, index, index + 1);
  }
  const parts: Profile[] = [];
  for (const [index, section] of sections.entries()) {
    yield;
    lower(section, index + 1, index);
    parts.push(...crossing(section, speeds[index] ?? 0, speeds[index + 1] ?? 0));
  }
  const quickest = sequence(steady(0, 0, 0), ...parts);
  const seconds = Math.max(quickest.seconds, leastSeconds);
  const rate = quickest.seconds / seconds;
  return {
    seconds,
    at(elapsed) {
      if (elapsed >= seconds) return restingAt(sections.at(-1)?.to ?? 0);
      const { position, speed, acceleration } = quickest.at(elapsed * rate);
      return { position, speed: speed * rate, acceleration: acceleration * rate * rate };
    },
  };
}

/** A way to rest that stays on the path, unless that would pass a limit of a section ahead. */
export function brakingAlong(sections: readonly Section[], from: MotionState): Profile | undefined {
  const starts = sections.map((section) => section.from);
  const limits = { maxSpeed: Infinity, maxAcceleration: Infinity, maxJerk: Infinity };
  for (const section of sections.slice(lastAtOrBelow(starts, from.position))) {
    if (section.maxAcceleration === Infinity) return steady(from.position, 0, 0);
    limits.maxAcceleration = Math.min(limits.maxAcceleration, section.maxAcceleration);
    limits.maxJerk = Math.min(limits.maxJerk, section.maxJerk);
    const braking = new SpeedChange(from, 0, limits);
    if (braking.endPosition > section.to + TOLERANCE) continue;
    const keepsLimits = Array.from({ length: BRAKING_CHECKS }).every((_, check) => {
      const { position, speed, acceleration } = braking.at(
        (braking.seconds * check) / BRAKING_CHECKS,
      );
      const { maxSpeed, maxAcceleration } = sections[lastAtOrBelow(starts, position)] ?? section;
      const excess = Math.max(speed / maxSpeed, Math.abs(acceleration) / maxAcceleration) - 1;
      return speed > -TOLERANCE && excess < TOLERANCE;
    });
    return keepsLimits ? braking : undefined;
  }
  return undefined;
}

function crossing(section: Section, entry: number, exit: number): Profile[] {
  const { from, to, maxSpeed } = section;
  if (section.maxAcceleration === Infinity) return [steady(from, maxSpeed, (to - from) / maxSpeed)];
  const needed = (speed: number): number =>
    distance(section, entry, speed) + distance(section, speed, exit);
  const top = highestSpeed(section, Math.max(entry, exit), maxSpeed, needed);
  const steadyFor = Math.max(0, to - from - needed(top));
  const rise = new SpeedChange({ position: from, speed: entry, acceleration: 0 }, top, section);
  const fallFrom = { position: rise.endPosition + steadyFor, speed: top, acceleration: 0 };
  return [
    rise,
    steady(rise.endPosition, top, steadyFor / top),
    new SpeedChange(fallFrom, exit, section),
  ];
}

/** The highest speed from `low` to `high` for which the distance `needed` fits into the section. */
function highestSpeed(
  { from, to }: Section,
  low: number,
  high: number,
  needed: (speed: number) => number,
): number {
  const spare = (speed: number): number => 1 - needed(speed) / (to - from);
  const atHigh = spare(high);
  return atHigh >= 0 ? high : findRoot(spare, [high, atHigh], [low, spare(low)], TOLERANCE);
}

/** How far it takes to go from one steady speed to another. */
function distance(section: Section, speed: number, goal: number): number {
  if (section.maxAcceleration === Infinity) return 0;
  return new SpeedChange({ position: 0, speed, acceleration: 0 }, goal, section).endPosition;
}

function steady(from: number, speed: number, seconds: number): Profile {
  return {
    seconds,
    at: (elapsed) => ({ position: from + speed * elapsed, speed, acceleration: 0 }),
  };
}
