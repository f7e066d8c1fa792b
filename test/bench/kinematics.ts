import { isBowlerError, solveTip, tipPose } from "bowler-sdk";
import type { LimbDescription } from "bowler-sdk/plugins";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import { gapBetween, jointSource, PUMA_560, UR5 } from "./textbook-arms.js";

const POSES = 1000;

/** Each solve starts from joints that have nothing to do with its target. */
function measure(limb: LimbDescription): Figure[] {
  const next = jointSource(limb, 560);
  const times: number[] = [];
  let solved = 0;
  for (let count = 0; count < POSES; count++) {
    const [target, near] = [tipPose(limb, next()), next()];
    const start = performance.now();
    try {
      const { mm, degrees } = gapBetween(tipPose(limb, solveTip(limb, target, { near })), target);
      if (mm <= 0.01 && degrees <= 0.01) solved++;
    } catch (error) {
      if (!isBowlerError(error)) throw error;
    }
    times.push(performance.now() - start);
  }
  const what = `Inverse kinematics, ${limb.name}`;
  return [
    {
      measure: `${what}: poses solved`,
      value: (100 * solved) / POSES,
      unit: "%",
      target: { atLeast: 99 },
    },
    {
      measure: `${what}: median`,
      value: percentile(times, 0.5),
      unit: "ms",
      target: { atMost: 1 },
    },
    { measure: `${what}: 99th percentile`, value: percentile(times, 0.99), unit: "ms" },
  ];
}

export const kinematics: Benchmark = {
  name: "kinematics",
  run: () => Promise.resolve([PUMA_560, UR5].flatMap(measure)),
};
