import { describe, expect, it } from "vitest";
import { readRobotFile } from "../../../robot/file/read-robot-file.js";
import { pluginFiles, robotFile, serveRobot } from "../testing/robots.js";

const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";
const ROBOT = `body: { pose: { z: 10 } }
limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-90, 90], max_speed: 60 }
      - { name: elbow, dh: [{ a: 50 }] }
  - name: hand
    attach: arm/base
    root: { z: 5 }
    links:
      - { name: swing, dh: [{ a: 10 }], passive: true }
      - { name: slide, kind: prismatic, dh: [{}], limits: [0, 30] }`;
const SERVO = "name: servo, type: servo, attach: arm/base, offset: 90";

async function stepped(simulator = KINEMATIC, files = {}) {
  const connection = { simulator, stepped: true };
  const served = await serveRobot(robotFile(ROBOT, [SERVO], files), { connection });
  return {
    ...served,
    step: (duration_ms: number) => served.call("board", "step", { duration_ms }),
  };
}

describe("a timed move", () => {
  it("brings all joints in together, over the time asked for", async () => {
    const { call, read, step } = await stepped();
    await call("arm", "set_joints", { base: 40, elbow: -100, duration_ms: 2000 });
    expect(await read("arm")).toMatchObject({ base: 0, elbow: 0, moving: true });
    await step(500);
    expect(await read("arm")).toMatchObject({ base: 10, elbow: -25, moving: true });
    await step(1500);
    expect(await read("arm")).toMatchObject({ base: 40, elbow: -100, moving: false });
    expect(await read("board")).toMatchObject({ time_ms: 2000 });
  });

  it("takes as long as its slowest joint needs, and says so", async () => {
    const { call, read, step } = await stepped();
    const { results } = await call("arm", "set_joints", { base: 60, elbow: 10, duration_ms: 100 });
    expect(results.duration_ms.value).toBe(1000);
    await step(500);
    expect(await read("arm")).toMatchObject({ base: 30, elbow: 5 });
  });

  it("binds a joint's own actuator to the speed limit too", async () => {
    const { call, read, step } = await stepped();
    await call("servo", "set", { value: 150 });
    await step(250);
    expect(await read("servo")).toEqual({ value: 105 });
  });

  it("is taken over from where it is, for the joints that are named again", async () => {
    const { call, read, step } = await stepped();
    await call("arm", "set_joints", { base: 60, elbow: 60 });
    await step(500);
    await call("arm", "set_joints", { base: 0 });
    await step(250);
    expect(await read("arm")).toMatchObject({ base: 15, elbow: 45 });
  });

  it.each(["arm", "servo", "board"])("ends at once when %s is made safe", async (device) => {
    const { call, read, step } = await stepped();
    await call("arm", "set_joints", { base: 60, elbow: 60 });
    await step(500);
    await call(device, "safe_state");
    await step(1000);
    expect(await read("arm")).toMatchObject({ base: 30, elbow: 30, moving: false });
  });

  it("runs by itself in real time", async () => {
    const { call, read } = await serveRobot(robotFile(ROBOT));
    await call("arm", "set_joints", { base: 6 });
    await expect.poll(() => read("arm")).toMatchObject({ base: 6, moving: false });
  });

  it("ends with a simulation that fails, which a reset mends", async () => {
    const brittle = `let time = 0; export default { level: "resource", initialise: () => ({
      step(ms) { if ((time += ms) > 100) throw new Error("it blew up"); }, reset() { time = 0; },
      write() {}, dispose() {}, joint: () => 0, read: () => ({}),
    }) };`;
    const { call, read, step, logs } = await stepped(
      "./simulator",
      pluginFiles("simulator", brittle),
    );
    await call("arm", "set_joints", { base: 60 });
    await expect(step(500)).rejects.toMatchObject({ details: { code: "SIMULATION_FAILED" } });
    expect(logs).toContainEqual(expect.stringMatching(/a move of arm ended early: .*it blew up/));
    expect(await read("board")).toMatchObject({ connected: false });
    await call("board", "reset");
    expect(await read("board")).toMatchObject({ connected: true, time_ms: 0 });
  });
});

describe("move_tip", () => {
  it("takes a target in the world or on the body", async () => {
    const { call, read, step } = await stepped();
    const near = (x: number, y: number) => ({
      tip_x: expect.closeTo(x),
      tip_y: expect.closeTo(y),
      tip_z: 10,
    });
    await call("arm", "move_tip", { x: 100, y: 50, z: 10 });
    await step(2000);
    expect(await read("arm")).toMatchObject(near(100, 50));
    await call("arm", "move_tip", { x: 50, y: 100, z: 0, qw: 1, frame: "body" });
    await step(2000);
    expect(await read("arm")).toMatchObject({ ...near(50, 100), base: expect.closeTo(90) });
  });

  it("gives up a long search for a safe state", async () => {
    const links = Array.from(
      { length: 60 },
      (_, n) => `{ name: j${n}, dh: [{ a: 10, alpha: 90 }] }`,
    );
    const { call } = await serveRobot(robotFile(`limbs: [{ name: arm, links: [${links}] }]`));
    const search = call("arm", "move_tip", { x: 0, y: 0, z: 599, qw: 1 }).catch((error) => error);
    await call("arm", "safe_state");
    expect(await search).toMatchObject({ details: { code: "MADE_SAFE" } });
  });

  it("refuses what is out of reach, and moves nothing", async () => {
    const { call, read } = await stepped();
    await expect(call("arm", "move_tip", { x: 0, y: 175, z: 10 })).rejects.toMatchObject({
      message: expect.stringContaining("25 mm away"),
      details: { code: "TARGET_UNREACHABLE" },
    });
    expect(await read("arm")).toMatchObject({ base: 0, elbow: 0, moving: false });
  });
});

describe("a nested limb", () => {
  it("rides on its link, and has no argument for a passive joint", async () => {
    const { call, read, step, client } = await stepped();
    await call("arm", "set_joints", { base: 90, elbow: 45 });
    await step(1500);
    await call("hand", "move_tip", { x: 0, y: 110, z: 35 });
    expect(await read("hand")).toMatchObject({
      swing: 0,
      slide: expect.closeTo(20),
      tip_y: expect.closeTo(110),
    });
    const [setJoints] = (await client.describeDevice("hand")).functions;
    expect(setJoints.args.map(({ name }) => name)).toEqual(["slide", "duration_ms"]);
  });

  it.each([
    ["arm/bse", /no link "arm\/bse".*arm\/base/],
    ["hand/swing", /listed above this one/],
  ])("may not ride on %s", async (attach, message) => {
    const file = robotFile(ROBOT.replace("attach: arm/base", `attach: ${attach}`));
    await expect(readRobotFile(file)).rejects.toMatchObject({
      message: expect.stringMatching(message),
      location: { line: 9 },
    });
  });

  it("may not have an actuator on a passive joint", async () => {
    const file = robotFile(ROBOT, ["name: s, type: servo, attach: hand/swing"]);
    await expect(serveRobot(file)).rejects.toThrow(/:15:.*swing is passive/);
  });
});
