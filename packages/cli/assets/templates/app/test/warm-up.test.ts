import { startTestRuntime } from "bowler-sdk/testing";
import { expect, test } from "vitest";
import type { Machine } from "../src/machine.js";
import { warmUp } from "../src/warm-up.js";

// Time is stepped, so the test does not wait for the heater.
test("the heater is switched off once it is warm", { timeout: 60_000 }, async () => {
  await using machine = await startTestRuntime<Machine>({ config: "bowler.yaml" });

  await machine.advanceUntil(warmUp(machine, 30));

  expect(machine.state.signal("sim0/heater", "tc1_temp")?.value).toBeCloseTo(30, -0.5);
  expect(machine.state.signal("sim0/heater", "relay1_state")?.value).toBe(false);
});
