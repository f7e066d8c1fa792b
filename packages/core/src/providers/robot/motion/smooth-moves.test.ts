import { describe, expect, it } from "vitest";
import { readRobotFile } from "../../../robot/file/read-robot-file.js";
import { movesOf, peaksOf, steppedRobot } from "../testing/moves.js";
import { robotFile, serveRobot } from "../testing/robots.js";

const LIMITS = "max_speed: 100, max_acceleration: 200, max_jerk: 1000";
const ARM = `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 150 }], limits: [-170, 170], ${LIMITS} }
      - { name: elbow, dh: [{ a: 100 }], limits: [-170, 170], ${LIMITS} }
      - { name: grip, kind: tool, dh: [{}], max_speed: 10 }`;
const REST = { base: 0, elbow: 0 };

function expectWithinLimits(rows, joint, factor = 1) {
  const peaks = peaksOf(rows.map((row) => row[joint]));
  const shares = peaks.map((peak, index) => peak / [100, 200, 1000][index] / factor);
  expect(Math.max(...shares)).toBeLessThan(1.001);
}

/** The arm, bent so that its tip is at (150, 100), and at rest on a tick. */
async function bentArm(head = ARM, resources = []) {
  const robot = await steppedRobot(head, resources);
  await robot.move("set_joints", { elbow: 90, duration_ms: 3000 });
  await robot.step(3000);
  return { ...robot, rest: Array(3).fill(await robot.read("arm")) };
}

describe("a move with limits of acceleration", () => {
  it("keeps to them, and brings the joints in together when it said", async () => {
    const { move, watch } = await steppedRobot(ARM);
    expect(await move("set_joints", { base: 170, elbow: -10 })).toEqual({
      duration_ms: expect.closeTo(2400),
      move_id: 1n,
    });
    const rows = [REST, REST, REST, ...(await watch(2430))];
    for (const joint of ["base", "elbow"]) expectWithinLimits(rows, joint);
    expect(rows.at(-5)).toMatchObject({ move_state: "moving", moving: true });
    expect(rows.at(-5).elbow).toBeGreaterThan(-10);
    expect(rows.at(-4)).toMatchObject({
      base: 170,
      elbow: -10,
      move_state: "arrived",
      moving: false,
    });
  });

  it("arrives when it said, also between two setpoints", async () => {
    const { move, step, read } = await steppedRobot(ARM);
    const { duration_ms } = await move("set_joints", { base: 56 });
    await step(duration_ms);
    expect(await read("arm")).toMatchObject({ base: 56, move_state: "arrived" });
  });

  it("is taken over from its present speed and acceleration", async () => {
    const { move, watch } = await steppedRobot(ARM);
    const rows = [REST, REST, REST];
    for (const [base, forMs] of [[170, 150], [20, 300], [170, 1500], [-30, 3500]]) {
      await move("set_joints", { base });
      rows.push(...(await watch(forMs)));
    } // prettier-ignore
    expectWithinLimits(rows, "base");
    expect(rows.at(-1)).toMatchObject({ base: -30, move_id: 4n, move_state: "arrived" });
  });

  it("brakes within them for stop_move, and at once for a safe state", async () => {
    const { call, move, watch, outcome } = await steppedRobot(ARM);
    await move("set_joints", { base: 170 });
    const rows = await watch(1000);
    await call("arm", "stop_move");
    rows.push(...(await watch(750)));
    expectWithinLimits(rows, "base");
    expect(rows.at(-10).move_state).toBe("moving");
    expect(rows.at(-1)).toMatchObject({ base: expect.closeTo(100), moving: false });
    expect(await outcome(1)).toMatchObject({ state: "stopped", reason: "stop_move was called" });

    await move("set_joints", { base: -170 });
    const { base } = (await watch(1000)).at(-1);
    await call("arm", "safe_state");
    expect((await watch(100)).at(-1)).toMatchObject({ base, move_state: "stopped" });
  });

  it("does not send the target of an actuator's own command when it is braked", async () => {
    const servo = "name: servo, type: servo, attach: arm/base";
    const { call, move, step, read } = await steppedRobot(ARM, [servo]);
    expect(await move("set", { value: 170 }, "servo")).toMatchObject({ move_id: 1n });
    await step(1000);
    await call("arm", "stop_move");
    await step(2000);
    expect(await read("servo")).toEqual({ value: expect.closeTo(100) });
  });

  it("keeps a follower in step, within the follower's own limits", async () => {
    const head = `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 150 }], limits: [-80, 80] }
      - { name: elbow, dh: [{ a: 100 }], mimic: { joint: base, multiplier: -2 }, ${LIMITS} }`;
    const { move, watch } = await steppedRobot(head);
    await move("set_joints", { base: 80 });
    const rows = await watch(700);
    await move("set_joints", { base: -5 });
    rows.push(...(await watch(2500)));
    expectWithinLimits(rows, "elbow");
    for (const { base, elbow } of rows) expect(elbow).toBeCloseTo(-2 * base, 4);
  });

  it("has max_jerk only beside max_acceleration", async () => {
    const file = robotFile(ARM.replace("max_acceleration: 200, ", ""));
    await expect(readRobotFile(file)).rejects.toThrow(/:5:.*goes with max_acceleration/);
  });
});

describe("a straight move of the tip", () => {
  const LINE = { x: 150, y: -100, z: 0, path: "line", speed: 60 };

  it("sends setpoints on the line, at the speed", async () => {
    const { move, watch, rest } = await bentArm();
    const { duration_ms } = await move("move_tip", LINE);
    const rows = [...rest, ...(await watch(duration_ms + 30))];
    expect(Math.max(...rows.map(({ tip_x }) => Math.abs(tip_x - 150)))).toBeLessThan(0.001);
    expect(peaksOf(rows.map(({ tip_y }) => tip_y))[0]).toBeCloseTo(60, 2);
    expect(rows.at(-1)).toMatchObject({ tip_y: expect.closeTo(-100), move_state: "arrived" });
    expectWithinLimits(rows, "base");
  });

  it("stays on the line while it brakes", async () => {
    const { call, move, watch } = await bentArm();
    await move("move_tip", LINE);
    const rows = await watch(700);
    await call("arm", "stop_move", { move_id: 2 });
    rows.push(...(await watch(600)));
    for (const { tip_x } of rows) expect(tip_x).toBeCloseTo(150, 3);
    expect(rows.at(-1).move_state).toBe("stopped");
    expectWithinLimits(rows, "base");
  });

  it("first brakes a move under way, which carries on if the line is refused", async () => {
    const { move, watch, outcome } = await bentArm();
    await move("set_joints", { base: -60 });
    const rows = await watch(300);
    await expect(move("move_tip", { ...LINE, speed: 900 })).rejects.toMatchObject({
      details: { code: "PATH_TOO_FAST", joint: "base" },
    });
    expect(await outcome(2)).toMatchObject({ state: "moving" });
    const { duration_ms } = await move("move_tip", { ...LINE, y: 0 });
    rows.push(...(await watch(duration_ms + 30)));
    for (const joint of ["base", "elbow"]) expectWithinLimits(rows, joint);
    expect(rows.at(-1)).toMatchObject({ tip_x: expect.closeTo(150), tip_y: expect.closeTo(0) });
  });

  it("takes over in real time too, while the move under way goes on", async () => {
    const served = await serveRobot(robotFile(ARM));
    const { move, outcome } = movesOf(served);
    await move("set_joints", { elbow: 170, duration_ms: 4000 });
    await expect.poll(async () => (await served.read("arm")).elbow).toBeGreaterThan(30);
    await move("move_tip", { x: 200, y: 80, z: 0, path: "line" });
    await expect.poll(() => outcome(2)).toMatchObject({ state: "arrived" });
    expect(await served.read("arm")).toMatchObject({ tip_x: expect.closeTo(200) });
  });

  it("is no faster than a servo that has no other limit", async () => {
    const head = ARM.replaceAll(`, ${LIMITS}`, "");
    const servo =
      "name: s, type: servo, attach: arm/base, offset: 90, settings: { free_speed: 10 }";
    const { move } = await bentArm(head, [servo]);
    await expect(move("move_tip", LINE)).rejects.toThrow(/arm\/base is too slow for 60 mm\/s/);
  });

  it("takes a follower along", async () => {
    const wrist = "- { name: wrist, dh: [{ a: 20 }], mimic: { joint: base, multiplier: -1 } }";
    const { move, watch } = await bentArm(ARM.replace(/- \{ name: grip.*/, wrist));
    const { duration_ms } = await move("move_tip", { ...LINE, y: 60 });
    for (const { tip_x, base, wrist } of await watch(duration_ms))
      expect([tip_x, wrist]).toEqual([expect.closeTo(150, 3), expect.closeTo(-base, 6)]);
  });

  it("runs through waypoints without stopping", async () => {
    const { move, watch, rest } = await bentArm();
    const waypoints = JSON.stringify([{ x: 150, y: 50, z: 0 }, { x: 200, y: 50, z: 0 }]); // prettier-ignore
    const { duration_ms } = await move("move_through", { waypoints, speed: 50, blend: 3 });
    const rows = [...rest, ...(await watch(duration_ms + 30))];
    const speeds = rows
      .slice(1)
      .map(
        ({ tip_x, tip_y }, at) => 100 * Math.hypot(tip_x - rows[at].tip_x, tip_y - rows[at].tip_y),
      );
    expect(Math.min(...speeds.slice(50, -50))).toBeGreaterThan(25);
    const misses = rows.map(({ tip_x, tip_y }) => Math.hypot(tip_x - 150, tip_y - 50));
    expect(Math.min(...misses)).toBeCloseTo(3, 1);
    for (const joint of ["base", "elbow"]) expectWithinLimits(rows, joint);
  });

  it("gives up its planning for a safe state", async () => {
    const { call, move, step, read } = await bentArm();
    const points = Array.from({ length: 400 }, (_, n) => ({ x: 150, y: 100 - (n % 2) * 90, z: 0 }));
    const planning = move("move_through", { waypoints: JSON.stringify(points) }).catch((e) => e);
    await call("arm", "safe_state");
    expect(await planning).toMatchObject({ details: { code: "MADE_SAFE" } });
    await step(1000);
    expect(await read("arm")).toMatchObject({ base: 0, elbow: 90 });
  });

  it.each([
    ["[", /JSON list of 1 to 1000 points: /],
    ["[]", /JSON list of 1 to 1000 points/],
    ["[[1, 2, 3]]", /waypoints\[0\]: expected an object/],
    ['[{"x":1,"y":2,"z":3},{"x":1,"y":"2","z":3}]', /waypoints\[1\]: x, y and z must be numbers/],
    ['[{"x":1,"y":2,"z":3,"aproach":[0,0,1]}]', /did you mean "approach"/],
    ['[{"x":1,"y":2,"z":3,"approach_z":1}]', /no "approach_z"/],
    ['[{"x":1,"y":2,"z":3,"approach":[0,0,0]}]', /approach must be a direction/],
    ['[{"x":1,"y":2,"z":3,"speed":5}]', /speed is given once/],
  ])("refuses the waypoints %s", async (waypoints, message) => {
    const { move } = await steppedRobot(ARM);
    await expect(move("move_through", { waypoints })).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringMatching(message),
    });
  });
});

describe("a move of the tip by joints", () => {
  const WRIST = `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ d: 80, alpha: 90 }], limits: [-170, 170] }
      - { name: lift, dh: [{ a: 140 }] }
      - { name: elbow, dh: [{ a: 140 }] }
      - { name: tilt, dh: [{ alpha: 90 }] }
      - { name: roll, dh: [{ d: 70 }] }`;
  const around = (degrees: number) => ({
    x: 200 * Math.cos((degrees * Math.PI) / 180),
    y: 200 * Math.sin((degrees * Math.PI) / 180),
    z: 40,
    approach_z: -1,
  });

  it("points the tool of five joints, and leaves its roll", async () => {
    const { move, read } = await steppedRobot(WRIST);
    await move("set_joints", { lift: 70, elbow: -90, roll: 25 });
    await move("move_tip", around(50));
    const { base, lift, elbow, tilt, roll } = await read("arm");
    expect([base, lift + elbow + tilt, roll]).toEqual([50, 0, 25].map((v) => expect.closeTo(v)));
    await expect(move("move_tip", { ...around(50), qw: 1 })).rejects.toThrow(/but not both/);
  });

  it("is refused if a small step needs a large swing, unless that is allowed", async () => {
    const { move, read } = await steppedRobot(WRIST);
    await move("set_joints", { base: 160, lift: 70, elbow: -90 });
    await move("move_tip", around(169.5));
    await expect(move("move_tip", around(170.5))).rejects.toMatchObject({
      message: expect.stringMatching(/arm would swing \w+ by \d+° to move its tip 3.5 mm/),
      details: { code: "FLIP_NEEDED" },
    });
    expect(await read("arm")).toMatchObject({ base: expect.closeTo(169.5) });
    await move("move_tip", { ...around(170.5), allow_flip: true });
    expect(await read("arm")).toMatchObject({ base: expect.closeTo(-9.5) });
  });

  it("may bend a stretched arm, and swing far for a far target", async () => {
    const { move, step, read } = await steppedRobot(ARM);
    for (const x of [245, 190]) {
      await move("move_tip", { x, y: 0, z: 0 });
      await step(3000);
      await move("set_joints", REST);
      await step(3000);
    }
    await move("move_tip", { x: -200, y: 60, z: 0 });
    await step(3000);
    expect((await read("arm")).base).toBeGreaterThan(130);
  });

  it("takes `speed` as its mean speed", async () => {
    const { move } = await bentArm();
    const { duration_ms } = await move("move_tip", { x: 150, y: -100, z: 0, speed: 20 });
    expect(duration_ms).toBeCloseTo(10_000);
  });
});
