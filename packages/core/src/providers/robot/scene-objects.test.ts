import { expect, it } from "vitest";
import { systemClock } from "../../base/clock.js";
import { ARM, pluginFiles, robotFile, serveRobot } from "./testing/robots.js";

/** Its puck's x is the longest step that it was asked for, and its y the joint's greatest leap. */
const SIMULATOR = `export default { level: "resource", initialise() {
  const pose = { x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
  let value = 0;
  return {
    objects: "a member of its own",
    sceneObjects: () => [{ name: "puck", shapes: [], pose: () => pose }],
    step(ms) { pose.x = Math.max(pose.x, ms); },
    write(name, command) {
      if (name !== "arm/base" || typeof command === "string") return;
      pose.y = Math.max(pose.y, Math.abs(command.value - value));
      value = command.value;
    },
    read: () => ({}), joint: (_, link) => (link === "base" ? value : 0), reset() {}, dispose() {},
  };
} };`;

it("among any simulator's objects, a stall makes neither the physics nor a move leap", async () => {
  let stalledMs = 0;
  const clock = { ...systemClock, now: () => systemClock.now() + stalledMs };
  const robot = robotFile(ARM, [], pluginFiles("simulator", SIMULATOR));
  const { call, read } = await serveRobot(
    robot,
    { connection: { simulator: "./simulator" } },
    { clock },
  );
  await call("arm", "set_joints", { base: 30, duration_ms: 300 });
  stalledMs = 5000;
  await expect.poll(async () => (await read("arm")).base).toBe(30);
  const { x: longestStep, y: greatestLeap } = await read("puck");
  expect(longestStep).toBeCloseTo(10);
  expect(greatestLeap).toBeCloseTo(1);
});
