import type { LimbDescription } from "@bowler-sdk/plugins";
import { distance, IDENTITY } from "@bowler-sdk/plugins/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tipPose } from "../kinematics/forward.js";
import { solveTip } from "../kinematics/inverse.js";
import { checkTarget, deviationOf } from "../kinematics/target.js";
import { lineSteps } from "./plan-lines.js";

const FREE = { maxSpeed: Infinity, maxAcceleration: Infinity, maxJerk: Infinity };
const SMOOTH = { maxSpeed: 120, maxAcceleration: 400, maxJerk: 4000 };
const DOWN = [0, 0, -1];

/** Each row is d, a and alpha. */
const armOf = (rows, limit = 185): LimbDescription => ({
  name: "arm",
  root: IDENTITY,
  links: rows.map(([d, a, alpha], index) => ({
    name: `j${index + 1}`,
    kind: "revolute",
    dh: [{ d, theta: 0, a, alpha }],
    limits: [-limit, limit],
  })),
});
const PLANAR = armOf([[0, 150, 0], [0, 100, 0]]); // prettier-ignore
const FIVE = armOf([[80, 0, 90], [0, 140, 0], [0, 140, 0], [0, 0, 90], [70, 6, 0]]); // prettier-ignore
const SIX = armOf([[200, 0, 90], [0, 300, 0], [0, 0, 90], [280, 0, -90], [0, 0, 90], [60, 0, 0]]); // prettier-ignore
const SEVEN = armOf([[300, 0, -90], [0, 0, 90], [300, 0, 90], [0, 0, -90], [300, 0, -90], [0, 0, 90], [90, 0, 0]]); // prettier-ignore
const POSTURES = new Map([
  [PLANAR, [-30, 100]],
  [FIVE, [0, 70, -90, 20, 0]],
  [SIX, [0, 70, -10, 10, -60, 0]],
  [SEVEN, [0, 30, 10, -90, 0, 55, 0]],
]);

function plan(limb, targets, { limits = SMOOTH, start = POSTURES.get(limb), ...options } = {}) {
  const waypoints = targets.map(checkTarget);
  const request = { limb, base: IDENTITY, start, waypoints, limits: start.map(() => limits) };
  const steps = lineSteps({ ...request, ...options });
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** The joints' positions at even times, with the rest before and after. */
function rowsOf(profiles, count = 400) {
  const step = profiles[0].seconds / count;
  const rows = Array.from({ length: count + 7 }, (_, index) => {
    const time = Math.min(Math.max(0, index - 3) * step, profiles[0].seconds);
    return profiles.map((profile) => profile.at(time).position);
  });
  return { rows, step };
}

/** The largest speed, acceleration and jerk, from the positions alone. */
function peaksOf({ rows, step }) {
  let differences = rows;
  return Object.keys(SMOOTH).map(() => {
    const before = differences;
    differences = before.slice(1).map((row, at) => row.map((q, j) => (q - before[at][j]) / step));
    return Math.max(...differences.flat().map(Math.abs));
  });
}

function expectWithin(sampled, limits) {
  const shares = peaksOf(sampled).map((peak, index) => peak / Object.values(limits)[index]);
  expect(Math.max(...shares)).toBeLessThan(1.0001);
}

function distanceToLeg(point, from, to) {
  const along = ["x", "y", "z"].reduce(
    (sum, k) => sum + (point[k] - from[k]) * (to[k] - from[k]),
    0,
  );
  const part = Math.min(1, Math.max(0, along / (distance(from, to) ** 2 || 1)));
  const nearest = (k) => from[k] + part * (to[k] - from[k]);
  return distance(point, { x: nearest("x"), y: nearest("y"), z: nearest("z") });
}

const startOf = (limb) => tipPose(limb, POSTURES.get(limb));
const shifted = (pose, [x, y, z]) => ({ ...pose, x: pose.x + x, y: pose.y + y, z: pose.z + z });
const pointOf = ({ x, y, z }) => ({ x, y, z });
const tipsOf = (limb, { rows }) => rows.map((row) => tipPose(limb, row));
const speedsOf = (tips, step) => tips.slice(1).map((tip, at) => distance(tip, tips[at]) / step);

const KINDS = [
  ["five joints, to a point", FIVE, pointOf],
  ["five joints, pointing down", FIVE, (pose) => ({ ...pointOf(pose), approach: DOWN })],
  ["six joints, with a pose", SIX, (pose) => pose],
  ["six joints, turning to point down", SIX, (pose) => ({ ...pointOf(pose), approach: DOWN })],
  ["seven joints, with a pose", SEVEN, (pose) => pose],
  ["seven joints, to a point", SEVEN, pointOf],
];
const offset = fc.noBias(fc.integer({ min: -50, max: 50 }));
const shift = fc.tuple(offset, offset, offset).filter((parts) => Math.hypot(...parts) > 0);
const RUNS = { seed: 20, numRuns: 6 * Number(process.env.BOWLER_FUZZ ?? 1) };

describe("a line", () => {
  it.each(KINDS)("is straight, and passes no limit: %s", (_, limb, targetAt) => {
    const property = fc.property(shift, (shift) => {
      const [from, to] = [startOf(limb), shifted(startOf(limb), shift)];
      const sampled = rowsOf(plan(limb, [targetAt(to)]).profiles);
      const tips = tipsOf(limb, sampled);
      expect(Math.max(...tips.map((tip) => distanceToLeg(tip, from, to)))).toBeLessThan(0.01);
      const end = deviationOf(tips.at(-1), checkTarget(targetAt(to)));
      expect(Math.max(end.distanceMm, end.angleDeg)).toBeLessThan(0.001);
      expectWithin(sampled, SMOOTH);
    });
    fc.assert(property, RUNS);
  });

  it.each([
    ["with no limits", FREE, 2.5],
    ["after speeding up", SMOOTH, 2.8],
  ])("goes at the given speed %s", (_, limits, seconds) => {
    const lines = plan(SIX, [shifted(startOf(SIX), [0, 200, 0])], { limits, speed: 80 });
    const sampled = rowsOf(lines.profiles);
    const speeds = speedsOf(tipsOf(SIX, sampled), sampled.step);
    for (const speed of speeds.slice(60, -60)) expect(speed).toBeCloseTo(80, 2);
    expect(lines.seconds).toBeLessThanOrEqual(seconds + 1e-9);
  });

  it("takes the time that is asked for", () => {
    for (const limits of [FREE, SMOOTH]) {
      const target = shifted(startOf(SIX), [0, 200, 0]);
      expect(plan(SIX, [target], { limits, durationMs: 1500 }).seconds).toBe(1.5);
    }
  });

  it("turns the tool on the spot, at the speed in degrees", () => {
    const target = tipPose(SIX, POSTURES.get(SIX).with(5, 90));
    const { profiles, seconds } = plan(SIX, [target], { limits: FREE, speed: 45 });
    expect(seconds).toBeCloseTo(2);
    expect(profiles[5].at(1).position).toBeCloseTo(45);
  });

  it("stays straight while five joints turn both the base and the approach", () => {
    const start = [-40, 70, -90, 80, 30];
    const to = { x: 170, y: 90, z: 40, approach: DOWN };
    const tips = tipsOf(FIVE, rowsOf(plan(FIVE, [to], { start }).profiles));
    expect(Math.max(...tips.map((tip) => distanceToLeg(tip, tips[0], to)))).toBeLessThan(0.05);
    expect(deviationOf(tips.at(-1), checkTarget(to)).angleDeg).toBeLessThan(0.001);
  });

  it("is no move if the tip is there already", () => {
    expect(plan(SIX, [startOf(SIX)]).seconds).toBe(0);
  });

  const front = solveTip(PLANAR, { x: 120, y: 20, z: 0 }, { near: [-30, 100] });
  it.each([
    ["ends out of reach", PLANAR, { x: 260, y: 0, z: 0 }, {}, "TARGET_UNREACHABLE", /10 mm away/],
    ["ends very far away", PLANAR, { x: 1e8, y: 0, z: 0 }, {}, "TARGET_UNREACHABLE", /cannot reach/],
    ["crosses a hole in the reach", PLANAR, { x: -120, y: 20, z: 0 }, { start: front }, "TARGET_UNREACHABLE", /leaves the reach of arm at/],
    ["starts at full stretch", PLANAR, { x: 200, y: 0, z: 0 }, { start: [0, 0] }, "PATH_SINGULAR", /too near a singularity/],
    ["passes over the base", armOf([[80, 0, 90], [0, 140, 0], [0, 140, 0]]), { x: -150, y: 1, z: 200 }, { start: [0, 70, -90] }, "PATH_SINGULAR", /too near a singularity/],
    ["passes a limit", armOf([[0, 150, 0], [0, 100, 0]], 110), { x: 100, y: 0, z: 0 }, { start: [-30, 100] }, "PATH_PAST_LIMIT", /arm\/j2 would pass its limits of -110 to 110 at/],
    ["is too fast", PLANAR, { x: 150, y: 120, z: 0 }, { speed: 900 }, "PATH_TOO_FAST", /arm\/j1 is too slow for 900 mm\/s/],
  ])("is refused if it %s", (_, limb, target, options, code, message) => {
    expect(() => plan(limb, [target], options)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  }); // prettier-ignore

  it("is refused through a wrist that is nearly straight", () => {
    const [start, end] = [8, -8].map((bend) => [0, 70, -10, bend, bend, 0]);
    expect(() => plan(SIX, [tipPose(SIX, end)], { start })).toThrow(/singularity/);
  });

  it("says what speed it allows, which is then accepted", () => {
    const target = { x: 150, y: 120, z: 0 };
    const limits = { ...FREE, maxSpeed: 120 };
    let allowed;
    try {
      plan(PLANAR, [target], { speed: 900, limits });
    } catch (error) {
      allowed = error.details.maxSpeed;
    }
    const [peak] = peaksOf(rowsOf(plan(PLANAR, [target], { speed: allowed, limits }).profiles));
    expect(peak).toBeGreaterThan(119);
    expect(peak).toBeLessThanOrEqual(120);
  });
});

describe("a list of waypoints", () => {
  const shifts = fc.array(shift, { minLength: 2, maxLength: 5 });
  const blends = fc.constantFrom(0.01, 1, 10);

  it.each(KINDS)("is followed within the blend, and passes no limit: %s", (_, limb, targetAt) => {
    const property = fc.property(shifts, blends, (shifts, blend) => {
      const points = [startOf(limb), ...shifts.map((shift) => shifted(startOf(limb), shift))];
      const sampled = rowsOf(plan(limb, points.slice(1).map(targetAt), { blend }).profiles, 1000);
      const tips = tipsOf(limb, sampled);
      const offPath = (tip) =>
        Math.min(...points.slice(1).map((to, at) => distanceToLeg(tip, points[at], to)));
      expect(Math.max(...tips.map(offPath))).toBeLessThan(blend + 0.05);
      for (const point of points) {
        const misses = tips.slice(1).map((tip, at) => distanceToLeg(point, tips[at], tip));
        expect(Math.min(...misses)).toBeLessThan(blend + 0.05);
      }
      expectWithin(sampled, SMOOTH);
    });
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 2 });
  });

  it.each([
    [1, 30],
    [10, 79],
  ])("rounds a square with a blend of %d mm at over %d mm/s", (blend, least) => {
    const corners = [[0, 100, 0], [0, 100, 100], [0, 0, 100], [0, 0, 0]]; // prettier-ignore
    const targets = corners.map((corner) => shifted(startOf(SIX), corner));
    const sampled = rowsOf(plan(SIX, targets, { speed: 112, blend }).profiles);
    const speeds = speedsOf(tipsOf(SIX, sampled), sampled.step);
    expect(Math.min(...speeds.slice(50, -50))).toBeGreaterThan(least);
    expect(Math.max(...speeds)).toBeCloseTo(112, 1);
  });

  it("keeps its speed through waypoints on one line, and through those given twice", () => {
    const targets = [50, 100, 100, 200].map((y) => shifted(startOf(SIX), [0, y, 0]));
    const sampled = rowsOf(plan(SIX, targets, { speed: 80 }).profiles);
    const speeds = speedsOf(tipsOf(SIX, sampled), sampled.step);
    for (const speed of speeds.slice(60, -60)) expect(speed).toBeCloseTo(80, 2);
  });

  it("goes there and back", () => {
    const targets = [shifted(startOf(SIX), [0, 60, 0]), startOf(SIX)];
    const sampled = rowsOf(plan(SIX, targets).profiles);
    expect(Math.max(...tipsOf(SIX, sampled).map(({ y }) => y - startOf(SIX).y))).toBeCloseTo(59, 1);
    expectWithin(sampled, SMOOTH);
  });

  it("brakes on the path, within the limits", () => {
    const points = [[0, 0, 0], [0, 100, 0], [0, 100, 100]].map((by) => shifted(startOf(SIX), by)); // prettier-ignore
    const lines = plan(SIX, points.slice(1), { blend: 5 });
    const times = Array.from({ length: 40 }, (_, index) => (lines.seconds * (index + 0.5)) / 40);
    const brakings = times.map((time) => [time, lines.brakingAt(time)]).filter(([, way]) => way);
    expect(brakings).toHaveLength(times.length);
    for (const [time, braking] of brakings) {
      expect(braking[0].seconds).toBeLessThan(0.6);
      const joined = lines.profiles.map((profile, joint) => ({
        seconds: time + braking[joint].seconds,
        at: (at) => (at < time ? profile.at(at) : braking[joint].at(at - time)),
      }));
      const sampled = rowsOf(joined, 200);
      expectWithin(sampled, SMOOTH);
      expect(tipsOf(SIX, sampled).at(-1).x).toBeCloseTo(points[0].x, 2);
    }
  });

  it("does not mix approaches with quaternions", () => {
    const targets = [startOf(SIX), { x: 300, y: 0, z: 200, approach: DOWN }];
    expect(() => plan(SIX, targets)).toThrow(/but not both/);
  });
});
