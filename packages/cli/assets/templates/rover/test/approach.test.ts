import { startTestRuntime } from "bowler-sdk/testing";
import { expect, test } from "vitest";
import type { Machine } from "../machine.js";

// The test has a simulated room of its own, so it still passes when bowler.yaml names a real rover.
const connection = {
  simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic",
  obstacles: [{ name: "wall", box: { x: 20, y: 1000, z: 150 }, pose: { x: 800, z: 75 } }],
};
const providers = [{ id: "rover", robot: "rover.robot.yaml", poll_interval_ms: 20, connection }];

test("the rover stops short of the wall", { timeout: 60_000 }, async () => {
  await using machine = await startTestRuntime<Machine>({ config: { providers } });

  await machine.advanceUntil(machine.runScript("approach.ts"));
  await machine.advance(1000);

  const gap = machine.state.signal("rover/sonar", "value")?.value;
  expect(gap).toBeGreaterThan(100);
  expect(gap).toBeLessThan(210);
  expect(machine.state.signal("rover/body", "driving")?.value).toBe(false);
});
