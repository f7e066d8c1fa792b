import { join } from "node:path";
import { expect } from "vitest";
import { tempFolder } from "../support/files.js";

export const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";
/** Far longer than any test, so a move that takes it ends only if it is ended. */
export const SLOW = { durationMs: 600_000 };

const ROBOT = `
name: arm
limbs:
  - name: arm
    links:
      - { name: base, dh: [{ d: 60, alpha: 90 }], limits: [-90, 90] }
      - { name: shoulder, dh: [{ a: 120 }], limits: [0, 135] }
      - { name: elbow, dh: [{ a: 100 }], limits: [-135, 45] }
  - name: slide
    links:
      - { name: rail, kind: prismatic, dh: [{ d: 0 }], limits: [0, 1000], max_speed: 100, max_acceleration: 200 }
      - { name: finger, dh: [{ a: 10 }], limits: [0, 90] }
`;

/** The robot `r`, which is polled so seldom that no wait can rely on it. */
export function robot(settings = {}) {
  const file = join(tempFolder({ "r.yaml": ROBOT }), "r.yaml");
  return { id: "r", robot: file, poll_interval_ms: 60_000, ...settings };
}

export function reader(runtime, handle = "r/arm") {
  return (signalId: string) => runtime.state.signal(handle, signalId)?.value;
}

/** Starts a move, and gives its error (or its result) to be awaited later, once it has begun. */
export async function begun(runtime, start: () => Promise<unknown>, handle = "r/arm") {
  const read = reader(runtime, handle);
  const before = read("move_id");
  const ended = start().catch((error) => error);
  await expect.poll(() => read("move_id")).toBeGreaterThan(before);
  return { ended };
}
