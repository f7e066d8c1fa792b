import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { planTrajectory } from "./plan-trajectory.js";
import { brakingProfile } from "./profiles.js";

const RUNS = { seed: 20, numRuns: 200 * Number(process.env.BOWLER_FUZZ ?? 1) };
const SLACK = 1 + 1e-7;
const LIMITS = { maxSpeed: 100, maxAcceleration: 200, maxJerk: 1000 };

/** Evenly spread, where fast-check's own doubles crowd around 0. */
const share = fc.integer({ min: 0, max: 1e6 }).map((n) => n / 1e6);
const spread = (low, high) => share.map((part) => low * (high / low) ** part);
const joint = fc.record({
  maxSpeed: fc.option(spread(1, 1000), { nil: Infinity }),
  maxAcceleration: spread(10, 10_000),
  maxJerk: fc.option(spread(10, 1e6), { nil: Infinity }),
  limits: spread(0.01, 360).map((half) => [-half, half]),
});
const place = fc.oneof(share, fc.constantFrom(0, 1), spread(1e-9, 1));
const command = fc.record({
  places: fc.array(place, { minLength: 3, maxLength: 3 }),
  durationMs: fc.option(spread(1, 20_000), { nil: 0, freq: 2 }),
  cutAt: share,
});

/** Each move takes over from the one before, part of the way through it. */
function forEachTakeover(check) {
  const joints = fc.array(joint, { minLength: 1, maxLength: 3 });
  const commands = fc.array(command, { minLength: 1, maxLength: 8, size: "max" });
  const property = fc.property(joints, commands, (joints, commands) => {
    let states = joints.map(() => ({ position: 0, speed: 0, acceleration: 0 }));
    for (const { places, durationMs, cutAt } of commands) {
      const travels = joints.map((given, index) => {
        const target = given.limits[1] * (2 * places[index] - 1);
        return { ...given, ...states[index], target };
      });
      const move = planTrajectory(travels, { durationMs });
      check(travels, move, durationMs);
      states = move.at(cutAt * move.durationMs);
    }
  });
  fc.assert(property, RUNS);
}

/** The first thing that is wrong with a joint's states, which are `step` seconds apart. */
function faultIn(states, step, { maxSpeed, maxAcceleration, maxJerk, limits }) {
  for (const [index, now] of states.entries()) {
    const before = states[Math.max(0, index - 1)];
    const moved = now.position - before.position;
    const expected = index === 0 ? 0 : (step * (now.speed + before.speed)) / 2;
    const error = Math.min((maxAcceleration * step ** 2) / 4, (maxJerk * step ** 3) / 12);
    const checks = {
      position: Math.abs(now.position) <= limits[1] + 2e-9,
      speed: Math.abs(now.speed) <= maxSpeed * SLACK,
      acceleration: Math.abs(now.acceleration) <= maxAcceleration * SLACK,
      "change of position": Math.abs(moved - expected) <= error * SLACK + 1e-8,
      "change of speed":
        Math.abs(now.speed - before.speed) <= maxAcceleration * step * SLACK + 1e-7,
      jerk: !(Math.abs(now.acceleration - before.acceleration) > maxJerk * step * SLACK + 1e-4),
    };
    const failed = Object.keys(checks).find((name) => !checks[name]);
    if (failed) return `${failed} at step ${index}: ${JSON.stringify([before, now])}`;
  }
  return undefined;
}

describe("planTrajectory", () => {
  it.each([
    ["reaches its top speed", 170, LIMITS, 2400],
    ["reaches neither limit", 2, LIMITS, 400],
    ["reaches its acceleration only", 56, LIMITS, 1277.033],
    ["has no limit of jerk", 200, { maxSpeed: 100, maxAcceleration: 200 }, 2500],
    ["has no limit of speed", 50, { maxAcceleration: 200 }, 1000],
    ["has no limit of acceleration", 50, { maxSpeed: 100 }, 500],
    ["has no limits", 50, {}, 0],
    ["is there already", 0, LIMITS, 0],
  ])("takes the least time when a joint %s", (_, target, limits, durationMs) => {
    expect(planTrajectory([{ position: 0, target, ...limits }]).durationMs).toBeCloseTo(durationMs);
  });

  it("passes no limit, and is continuous, however often it is taken over", () => {
    forEachTakeover((travels, move) => {
      const times = Array.from({ length: 102 }, (_, index) => (index * move.durationMs) / 100);
      const rows = times.map((time) => move.at(time));
      for (const [index, travel] of travels.entries()) {
        const states = rows.map((row) => row[index]);
        expect(faultIn(states, move.durationMs / 1e5 || 1, travel)).toBeUndefined();
        expect(states.at(-1)).toEqual({ position: travel.target, speed: 0, acceleration: 0 });
      }
    });
  });

  it("starts from the present speed and acceleration", () => {
    forEachTakeover((travels, move) => {
      for (const [index, state] of move.at(0).entries()) {
        const { position, speed, acceleration, maxJerk } = travels[index];
        expect(state).toMatchObject({
          position: expect.closeTo(position, 8),
          speed: expect.closeTo(speed, 6),
          ...(maxJerk < Infinity && { acceleration: expect.closeTo(acceleration, 3) }),
        });
      }
    });
  });

  it("can be braked at any moment without passing a limit", () => {
    forEachTakeover((travels) => {
      for (const travel of travels) {
        const braking = brakingProfile(travel, travel);
        const step = braking.seconds / 20 || 1;
        const states = Array.from({ length: 22 }, (_, index) => braking.at(index * step));
        expect(faultIn(states, step, travel)).toBeUndefined();
      }
    });
  });

  it("takes as long as its slowest joint alone, or as is asked", () => {
    forEachTakeover((travels, move, durationMs) => {
      const alone = travels.map((travel) => planTrajectory([travel]).durationMs);
      expect(move.durationMs).toBe(Math.max(durationMs, ...alone));
    });
  });

  it("keeps every joint moving until the end", () => {
    const move = planTrajectory([
      { position: 0, target: 170, ...LIMITS },
      { position: 0, target: -1, ...LIMITS },
      { position: 5, speed: -20, target: 10, ...LIMITS, maxSpeed: 900 },
      { position: 0, target: 24 },
    ]);
    const speeds = move.at(move.durationMs - 1).map(({ speed }) => Math.sign(speed));
    expect(speeds).toEqual([1, -1, 1, 1]);
    expect(move.at(1200)[3]).toMatchObject({ position: expect.closeTo(12), speed: 10 });
  });

  it("slows a joint that starts above its speed limit", () => {
    const move = planTrajectory([{ position: 0, speed: 300, target: 1000, ...LIMITS }]);
    expect(move.at(1200)[0].speed).toBeCloseTo(100);
  });

  it("refuses a start that cannot be stopped within the limits", () => {
    const travel = { position: 0, speed: 100, target: 0, ...LIMITS };
    expect(() => planTrajectory([{ ...travel, limits: [-30, 30] }])).toThrow(
      expect.objectContaining({ code: "PATH_PAST_LIMIT" }),
    );
    expect(planTrajectory([{ ...travel, limits: [-35, 35] }]).durationMs).toBeGreaterThan(700);
  });

  it("refuses a start just when its way would pass a limit", () => {
    forEachTakeover((travels) => {
      const travel = { ...travels[0], limits: undefined };
      const move = planTrajectory([travel]);
      const way = Array.from({ length: 101 }, (_, at) => move.at((at * move.durationMs) / 100)[0]);
      const ends = [travel.position, travel.target];
      const overshoot = Math.max(...way.map(({ position }) => position)) - Math.max(...ends);
      const limits = [-Infinity, Math.max(...ends) + 0.9 * overshoot];
      if (overshoot > 1e-6)
        expect(() => planTrajectory([{ ...travel, limits }])).toThrow(/too fast/);
    });
  });

  it.each([
    [{ target: NaN }, /target of joint 0 must be a finite number/],
    [{ maxSpeed: 0 }, /maxSpeed of joint 0 must be above 0/],
    [{ maxJerk: 5 }, /maxAcceleration of joint 0 must be given beside maxJerk/],
    [{ limits: [-1, 1] }, /target of joint 0 must be from -1 to 1/],
    [{ max_speed: 5 }, /max_speed.*maxSpeed/],
  ])("refuses %o", (change, message) => {
    expect(() => planTrajectory([{ position: 0, target: 2, ...change }])).toThrow(message);
  });
});
