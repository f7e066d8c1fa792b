import { expect, it, onTestFinished } from "vitest";
import { pluginFiles, robotFile, serveRobot } from "../testing/robots.js";
import { PLANAR } from "./testing/scenes.js";

/** Its servos are at once where they are told, and it keeps every command. */
const RECORDER = `export default { level: "resource", initialise() {
  const at = { base: 0, elbow: 60 };
  return {
    step() {}, reset() {}, dispose() {}, read: () => ({}),
    joint: (limb, link) => at[link],
    write(name, command) {
      globalThis.servoCommands.push([name, command]);
      if (command.value !== undefined) at[name] = command.value - 90;
    },
  };
} };`;
const SERVOS = ["base", "elbow"].map(
  (name) => `name: ${name}, type: servo, attach: arm/${name}, offset: 90`,
);
/** The tip starts at (150, 86.6), and meets this on its way to (40, 150). */
const POST = { name: "post", cylinder: { radius: 1, length: 200 }, pose: { x: 90, y: 125 } };

async function recordedArm(keys: object) {
  const commands = (globalThis.servoCommands = []);
  onTestFinished(() => void delete globalThis.servoCommands);
  const file = robotFile(PLANAR, SERVOS, pluginFiles("simulator", RECORDER));
  const served = await serveRobot(file, {
    connection: { simulator: "./simulator", stepped: true, ...keys },
  });
  commands.length = 0;
  const step = (duration_ms: number) => served.call("board", "step", { duration_ms });
  return { ...served, commands, step };
}

it("refuses every kind of move through an obstacle, and sends nothing", async () => {
  const { call, step, commands, read } = await recordedArm({ obstacles: [POST] });
  const beyond = { x: 40, y: 160, z: 50 };
  const moves = [
    ["arm", "set_joints", { base: 60 }],
    ["arm", "set_joints", { base: 60, duration_ms: 2000 }],
    ["arm", "move_tip", { ...beyond, duration_ms: 500 }],
    ["arm", "move_tip", { ...beyond, path: "line", speed: 100 }],
    [
      "arm",
      "move_through",
      { waypoints: JSON.stringify([{ x: 140, y: 100, z: 50 }, beyond]), speed: 100 },
    ],
    ["base", "set", { value: 150 }],
  ];
  for (const move of moves) {
    await expect(call(...move)).rejects.toMatchObject({
      code: "FAILED_PRECONDITION",
      message: expect.stringMatching(
        /arm\/elbow would touch post at \(.*, 50\) mm, \d+ ms into the move/,
      ),
      details: { code: "COLLISION", part: "arm/elbow", other: "post", z: "50" },
    });
    await step(100);
  }
  expect(commands).toEqual([]);

  await call("body", "remove_obstacle", { name: "post" });
  await call("base", "set", { value: 150 });
  expect(commands).toEqual([["base", expect.objectContaining({ value: 150 })]]);
  expect(await read("body")).toMatchObject({ obstacles: "[]" });
});

it("stops a running move when an obstacle is put in its way, and only then", async () => {
  const { call, step, commands, read, logs } = await recordedArm({});
  const set = (obstacle: object) =>
    call("body", "set_obstacle", { obstacle: JSON.stringify(obstacle) });
  await call("arm", "set_joints", { base: 60, duration_ms: 6000 });
  await step(500);
  await set({ ...POST, pose: { x: -150 } });
  await step(500);
  expect(await read("arm")).toMatchObject({ base: expect.closeTo(10), move_state: "moving" });

  await set(POST);
  await step(6000);
  expect(await read("arm")).toMatchObject({ base: expect.closeTo(10), move_state: "stopped" });
  const angles = commands.filter(([name]) => name === "base").map(([, { value }]) => value - 90);
  expect(Math.max(...angles)).toBeCloseTo(10);
  expect(logs).toContainEqual(expect.stringMatching(/^warn: .*arm\/elbow would touch post/));
});

it("checks a move against where another limb is going, and a mimic with its leader", async () => {
  const robot = `limbs:
  - { name: left, root: { y: 60, z: 50 }, links: [{ name: rod, dh: [{ a: 100 }] }] }
  - { name: right, root: { y: -60, z: 50 }, links: [{ name: rod, dh: [{ a: 100 }] }] }
  - { name: flag, root: { z: 300 }, links: [{ name: rod, dh: [{ a: 100 }], mimic: { joint: left/rod } }] }
obstacles: [{ name: lamp, sphere: { radius: 5 }, pose: { y: 80, z: 300 } }]`;
  const simulator = "@bowler-sdk/bowler-plugin-simulator-kinematic";
  const { call } = await serveRobot(robotFile(robot), {
    connection: { simulator, stepped: true, self_collision: true },
  });
  await expect(call("left", "set_joints", { rod: 120 })).rejects.toThrow(
    /flag\/rod would touch lamp/,
  );
  await call("left", "set_joints", { rod: -40, duration_ms: 1000 });
  await expect(call("right", "set_joints", { rod: 40, duration_ms: 100 })).rejects.toThrow(
    /right\/rod would touch left\/rod/,
  );
});
