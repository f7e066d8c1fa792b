import { planTrajectory, type JointTravel } from "bowler-sdk/robot";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";

const CASES = 50_000;

/** Seven joints with random limits and targets. A moving start is the middle of an earlier move. */
function caseSource(isMoving: boolean): () => JointTravel[] {
  let state = 560;
  const between = (low: number, high: number): number =>
    low + ((high - low) * (state = (state * 48_271) % 2_147_483_647)) / 2_147_483_647;
  return () =>
    Array.from({ length: 7 }, () => {
      const [maxSpeed, maxAcceleration] = [between(30, 360), between(60, 1500)];
      const maxJerk = between(250, 10_000);
      const limits = [-180, 180] as const;
      const from = { position: between(-180, 180), target: between(-180, 180) };
      const earlier = planTrajectory([{ ...from, maxSpeed, maxAcceleration, maxJerk }]);
      const [now] = earlier.at(isMoving ? between(0, earlier.durationMs) : 0);
      const { position = 0, speed = 0, acceleration = 0 } = now ?? {};
      const target = between(-180, 180);
      return { position, speed, acceleration, target, limits, maxSpeed, maxAcceleration, maxJerk };
    });
}

function plan(start: string, isMoving: boolean): Figure[] {
  const next = caseSource(isMoving);
  const times = Array.from({ length: CASES }, () => {
    const joints = next();
    const began = performance.now();
    planTrajectory(joints);
    return 1000 * (performance.now() - began);
  });
  const what = `A trajectory of 7 joints, from ${start}`;
  return [
    {
      measure: `${what}: median`,
      value: percentile(times, 0.5),
      unit: "µs",
      target: { atMost: 20 },
    },
    { measure: `${what}: 99th percentile`, value: percentile(times, 0.99), unit: "µs" },
  ];
}

export const trajectories: Benchmark = {
  name: "trajectories",
  run: () => Promise.resolve([...plan("rest", false), ...plan("a moving start", true)]),
};
