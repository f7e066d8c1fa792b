import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { emulatorNeeds, machine } from "../boards/bench-top.js";
import { repoRoot } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { describeWith } from "../support/needs.js";

const folder = join(repoRoot, "examples/tracer");
const CORNERS = [
  [30, 100],
  [30, 160],
  [-30, 160],
  [-30, 100],
];

/** Runs the script on one of the example's runtime files, with the timeouts that a busy machine needs. */
async function trace(config: string) {
  const [{ robot, ...entry }] = parse(readFileSync(join(folder, config), "utf8")).providers;
  const { runtime } = await runMachine([], machine(join(folder, robot), entry));
  const path: number[][] = [];
  const reading = (id: string) => runtime.state.signal("arm/arm", id)?.value;
  runtime.onEvent((event) => {
    if (event.type === "state_update" && reading("move_id") > 2)
      path.push(["x", "y", "z"].map((axis) => reading(`tip_${axis}`) as number));
  });
  const corners = (await runtime.runScript(join(folder, "trace.ts"), { stallMs: 30_000 })) as {
    x: number;
    y: number;
    z: number;
  }[];
  expect(path.length).toBeGreaterThan(20);
  return {
    atCorners: Math.max(
      ...CORNERS.map(([y, z], at) =>
        Math.hypot(corners[at].x - 170, corners[at].y - y, corners[at].z - z),
      ),
    ),
    onSides: Math.max(
      ...path.map(([x, y, z]) =>
        Math.hypot(x - 170, Math.max(Math.abs(y), Math.abs(z - 130)) - 30),
      ),
    ),
  };
}

it("the tracer draws its square on the kinematic simulator", async () => {
  const { atCorners, onSides } = await trace("kinematic.yaml");
  expect(atCorners).toBeLessThan(0.02);
  expect(onSides).toBeLessThan(0.01);
});

it("the tracer draws its square in physics, where the arm sags a little", async () => {
  const { atCorners, onSides } = await trace("physics.yaml");
  expect(atCorners).toBeGreaterThan(0.5);
  expect(atCorners).toBeLessThan(4);
  expect(onSides).toBeLessThan(8);
});

describeWith(emulatorNeeds, "on an emulated Uno", () => {
  it("the tracer draws its square", { timeout: 240_000 }, async () => {
    const { atCorners, onSides } = await trace("board.yaml");
    expect(atCorners).toBeLessThan(0.02);
    expect(onSides).toBeLessThan(0.01);
  });
});
