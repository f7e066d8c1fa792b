import { startTestRuntime } from "bowler-sdk/testing";
import { expect, test } from "vitest";
import type { Machine } from "../machine.js";
import pick from "../pick.js";

// A test always runs the arm on a simulator, also when bowler.yaml names a real one.
test("the arm ends above the place where it let go", { timeout: 60_000 }, async () => {
  await using machine = await startTestRuntime<Machine>({ config: "bowler.yaml" });

  await machine.advanceUntil(pick({ limb: (handle) => machine.limb(handle) }));

  expect(machine.state.signal("so101/arm", "tip_y")?.value).toBeCloseTo(-80, 0);
  expect(machine.state.signal("so101/arm", "tip_z")?.value).toBeCloseTo(80, 0);
  expect(machine.state.signal("so101/arm", "gripper")?.value).toBeCloseTo(50, 0);
});
