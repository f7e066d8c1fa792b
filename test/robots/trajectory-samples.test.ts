// The durations of jerk-limited moves, held to those that Ruckig computed.
import { readFileSync } from "node:fs";
import { planTrajectory } from "bowler-sdk/robot";
import { expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../support/needs.js";

function errorOf(sample) {
  const joints = sample.position.map((position, index) => ({
    position,
    speed: sample.velocity[index],
    acceleration: sample.acceleration[index],
    target: sample.target[index],
    maxSpeed: sample.max_speed[index],
    maxAcceleration: sample.max_acceleration[index],
    maxJerk: sample.max_jerk[index],
  }));
  return Math.abs(planTrajectory(joints).durationMs / (1000 * sample.duration_s) - 1);
}

describeWith([samples], "a move's duration", () => {
  const lines = readFileSync(samplePath("motion/ruckig-durations.jsonl"), "utf8")
    .trim()
    .split("\n");
  const all = lines.map((line) => JSON.parse(line));

  it.each([
    ["rest", false],
    ["a moving start", true],
  ])("is Ruckig's within a hundred-thousandth, from %s", (_, isMoving) => {
    const chosen = all.filter(({ velocity }) => velocity.some(Boolean) === isMoving);
    expect(chosen).toHaveLength(100);
    expect(Math.max(...chosen.map(errorOf))).toBeLessThan(1e-5);
  });
});
