import { join } from "node:path";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";
import { runMachine } from "../support/machine.js";

it("the hexapod's body controller walks it forward in physics, and a safe state halts it", async () => {
  const config = join(repoRoot, "examples/hexapod/bowler.yaml");
  const { runtime, eventsOf } = await runMachine([], {}, { config });
  const body = (id: string) => runtime.state.signal("hexapod/body", id)!.value as number;

  await runtime.call("hexapod/body", "walk");
  await expect.poll(() => body("x"), { timeout: 90_000 }).toBeGreaterThan(150);
  expect(Math.abs(body("y"))).toBeLessThan(40);
  // On its feet and level, not dragged along on its belly.
  expect(body("z")).toBeGreaterThan(65);
  expect(Math.hypot(body("qx"), body("qy"))).toBeLessThan(0.1);

  await runtime.call("hexapod/body", "safe_state");
  expect(body("goal")).toBe("");
  await expect.poll(() => runtime.state.signal("hexapod/left_front", "moving")!.value).toBe(false);
  expect(eventsOf("controller_failure")).toEqual([]);
}, 120_000);
