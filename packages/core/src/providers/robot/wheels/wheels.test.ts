import { describe, expect, it } from "vitest";
import { systemClock } from "../../../base/clock.js";
import { planRobotFile } from "../load-robot.js";
import { findLocalPlugin } from "../plan/robot-plugins.js";
import { ARM, pluginFiles, serveRobot, UNO } from "../testing/robots.js";
import { ENCODERS, roverFile } from "../testing/rovers.js";

const simulator = "@bowler-sdk/bowler-plugin-simulator-kinematic";
const close = (value, digits = 6) => expect.closeTo(value, digits);

async function rover(keys?, more?, connection = {}) {
  const entry = { connection: { simulator, stepped: true, ...connection } };
  const served = await serveRobot(roverFile(keys, more), entry);
  const { call, read } = served;
  return {
    ...served,
    drive: (speed, turn, duration_ms?) =>
      call("body", "drive", { speed, turn, ...(duration_ms && { duration_ms }) }),
    step: (duration_ms) => call("board", "step", { duration_ms }),
    powers: async () => [(await read("lm")).value, (await read("rm")).value],
  };
}

describe("drive", () => {
  it("goes forward along x, and lapses after 500 ms", async () => {
    const { drive, step, read, powers } = await rover();
    await drive(150, 0);
    await step(499);
    expect(await powers()).toEqual([50, 50]);
    expect(await read("body")).toMatchObject({ x: close(74.85), driving: true });
    await step(1);
    expect(await powers()).toEqual([0, 0]);
    await step(1000);
    const pose = { x: close(75), true_x: close(75), y: 0, heading: 0 };
    expect(await read("body")).toMatchObject({ ...pose, driving: false, odometry: "commands" });
  });

  it("turns to the left on a circle of speed over turn, and the encoders count that", async () => {
    const { drive, step, read, logs } = await rover(ENCODERS);
    await drive(100, 45, 2000);
    await step(3000);
    const radius = 100 / (Math.PI / 4);
    expect(await read("body")).toMatchObject({
      ...{ true_x: close(radius), true_y: close(radius), true_qz: close(Math.SQRT1_2) },
      ...{ x: close(radius, 0), y: close(radius, 0), heading: close(90, 0), odometry: "encoders" },
    });
    const turnsAt = (distance) => distance / 4 / 33;
    expect([await read("le"), await read("re"), logs]).toEqual([
      { value: Math.round(360 * turnsAt(radius - 80)) },
      { value: Math.round(-1000 * turnsAt(radius + 80)) },
      [],
    ]);
  });

  it("starts from the body's pose, and turns about the axle", async () => {
    const body = { pose: { x: 10, z: 33, qw: Math.SQRT1_2, qz: Math.SQRT1_2 } };
    const { drive, step, read } = await rover({ axle: { x: -40 } }, { body });
    await drive(0, -90, 1000);
    await step(1000);
    const pose = { x: close(50), y: close(-40), z: close(33), heading: close(0) };
    expect(await read("body")).toMatchObject({ ...pose, true_x: pose.x, true_y: pose.y });
  });

  it("slows both wheels if one would be too fast, and says so", async () => {
    const { drive, powers } = await rover();
    const turn = (100 / 80) * (180 / Math.PI);
    const { results } = await drive(300, turn);
    expect([results.speed.value, results.turn.value]).toEqual([close(225), close(0.75 * turn)]);
    expect(await powers()).toEqual([close(50), close(100)]);
  });

  it.each([
    [301, 0, 1],
    [0, -216, 1],
    [NaN, 0, 1],
    [100, 0, -1],
    [100, 0, 60_001],
  ])("refuses %s mm/s and %s °/s for %s ms", async (...args) => {
    const { drive, powers } = await rover();
    await expect(drive(...args)).rejects.toThrow(/speed|turn|duration_ms/);
    expect(await powers()).toEqual([0, 0]);
  });

  it("gives the same numbers however time is divided, and whenever it is read", async () => {
    const ends = [];
    for (const steps of [[1500], [7, 333, 160, 1000]]) {
      const { drive, step, read } = await rover({ ...ENCODERS, max_acceleration: 700 });
      await drive(130, 37, 1111);
      for (const ms of steps) await step(ms).then(() => read("body"));
      const { x, y, heading } = await read("body");
      ends.push({ x, y, heading });
    }
    expect(ends[1]).toEqual(ends[0]);
  });

  it("covers its exact distance in real time, although timers come late", async () => {
    const clock = { ...systemClock, setTimer: (ms, run) => systemClock.setTimer(ms + 33, run) };
    const { call, read } = await serveRobot(roverFile(), {}, { clock });
    await call("body", "drive", { speed: 200, duration_ms: 110 });
    await expect.poll(() => read("body")).toMatchObject({ driving: false, true_x: close(22) });
  });
});

describe("the limit of acceleration", () => {
  it("shapes the start and the lapse alike, so that the distance stays", async () => {
    const { drive, step, read, powers } = await rover({ max_acceleration: 750 });
    await drive(150, 0, 1000);
    await step(100);
    expect(await read("body")).toMatchObject({ true_x: close(0.5 * 750 * 0.1 ** 2) });
    await step(1099);
    expect((await powers())[0]).toBeGreaterThan(0);
    await step(1);
    expect([await powers(), (await read("body")).true_x]).toEqual([[0, 0], close(150)]);
  });

  it("holds across commands, and keeps a curve's radius", async () => {
    const { drive, step, powers } = await rover({ max_acceleration: 300 });
    const half = (30 * Math.PI * 80) / 180;
    for (let sent = 0; sent < 5; sent++) await drive(200, 30).then(() => step(100));
    const [left, right] = await powers();
    expect([right, left / right]).toEqual([close(51), close((200 - half) / (200 + half))]);
    await drive(0, 0);
    await step(200);
    expect((await powers())[1]).toEqual(close(29));
  });

  it("delays the stop after a lapse by 250 ms at most", async () => {
    const { drive, step, powers } = await rover({ max_acceleration: 100 });
    await drive(300, 0, 4000);
    await step(4250);
    expect(await powers()).toEqual([0, 0]);
  });

  it.each(["body", "board", "lm", "rm"])("does not delay the safe state of %s", async (device) => {
    const { drive, step, call, read, powers } = await rover({ ...ENCODERS, max_acceleration: 200 });
    await drive(200, 0, 9000);
    await step(1000);
    await call(device, "safe_state");
    expect(await powers()).toEqual([0, 0]);
    await step(1000);
    expect(await read("body")).toMatchObject({ true_x: close(100), driving: false });
  });
});

describe("a command to a wheel's motor", () => {
  it("ends the drive of both, outlasts its lapse, and counts in the odometry", async () => {
    const { drive, step, call, read, powers } = await rover();
    await drive(150, 0);
    await step(110);
    await call("lm", "set", { value: 20 });
    expect(await powers()).toEqual([20, 0]);
    await call("rm", "set", { value: 20 });
    await step(1000);
    expect(await powers()).toEqual([20, 20]);
    expect(await read("body")).toMatchObject({ x: close(16.5 + 60), driving: false });
    await drive(0, 0);
    expect(await powers()).toEqual([0, 0]);
  });
});

describe("the pose", () => {
  it("can be set, carries the limbs, and goes back with a reset", async () => {
    const { drive, step, call, read } = await rover(ENCODERS, { head: ARM });
    await call("arm", "set_joints", { base: 0, elbow: 0 });
    await call("body", "set_pose", { x: 1000, heading: 90 });
    await drive(100, 0, 9000);
    await call("arm", "safe_state");
    await step(1000);
    expect(await read("body")).toMatchObject({ x: close(1000, 0), y: close(100, 0) });
    expect(await read("body")).toMatchObject({ true_x: close(100), true_y: 0 });
    expect(await read("arm")).toMatchObject({ tip_x: close(1000, 0), tip_y: close(250, 0) });
    await call("board", "reset");
    await step(100);
    const start = { x: 0, y: 0, true_x: 0, driving: false, odometry: "encoders" };
    expect(await read("body")).toMatchObject(start);
  });

  it("is FAULT on a simulator that knows no wheels, and so is a limb's tip", async () => {
    const code = `export default { level: "resource", initialise: () => ({
      step() {}, write() {}, read: () => ({ value: 0 }), joint: () => 0, reset() {}, dispose() {},
    }) };`;
    const more = { head: ARM, files: pluginFiles("simulator", code) };
    const { drive, step, signals, logs } = await rover(ENCODERS, more, {
      simulator: "./simulator",
    });
    await drive(150, 0);
    await step(500);
    const qualityOf = async (device, id) =>
      (await signals(device)).find(({ signalId }) => signalId === id)?.quality;
    expect([await qualityOf("body", "x"), await qualityOf("arm", "tip_x")]).toEqual([
      "FAULT",
      "FAULT",
    ]);
    expect(await qualityOf("body", "true_x")).toBeUndefined();
    expect(logs).toEqual([expect.stringMatching(/^warn: le is not used: .*; re is not used/)]);
  });
});

describe("an ultrasonic sensor", () => {
  const wall = { name: "wall", box: { x: 20, y: 600, z: 200 }, pose: { x: 510 } };

  it("measures the obstacles as they come and go, or has no reading", async () => {
    const { drive, step, call, read } = await rover({}, {}, { obstacles: [wall] });
    expect(await read("sonar")).toEqual({ value: 450 });
    await drive(200, 0);
    await step(500);
    expect(await read("sonar")).toEqual({ value: close(350) });
    const ball = { name: "ball", sphere: { radius: 50 }, pose: { x: 300 } };
    await call("body", "set_obstacle", { obstacle: JSON.stringify(ball) });
    expect(await read("sonar")).toEqual({ value: close(100) });
    await call("board", "reset");
    expect(await read("sonar")).toEqual({ value: 200 });
    for (const name of ["ball", "wall"]) await call("body", "remove_obstacle", { name });
    expect(await read("sonar")).toEqual({});
  });

  it("looks where its link points, unless it is given an input", async () => {
    const resources = ["name: eye, type: ultrasonic, pin: 13, attach: arm/elbow"];
    const connection = { obstacles: [wall], options: { inputs: { sonar: 7 } } };
    const { call, step, read } = await rover({}, { head: ARM, resources }, connection);
    await call("arm", "set_joints", { base: 0, elbow: 30 });
    await step(100);
    expect(await read("eye")).toEqual({ value: close(400 / Math.cos(Math.PI / 6) - 50) });
    expect(await read("sonar")).toEqual({ value: 7 });
  });
});

describe("a robot file", () => {
  const LOOP = { script: "./robot.yaml" };
  const looped = ARM.replace("50 }]", "50 }], controller: { script: ./robot.yaml, drives: [lm] }");
  const extra = (keys) => ({ head: ARM, resources: [`name: x, ${keys}`] });

  // prettier-ignore
  it.each([
    [{}, { body: { mobile: false } }, "body.wheels", /write mobile: true/],
    [{ left: { motor: "lmm" } }, {}, "body.wheels.left.motor", /no resource "lmm".*lm/],
    [{ left: { ...ENCODERS.left, encoder: "no" } }, {}, "body.wheels.left.encoder", /no resource/],
    [{ right: { motor: "lm" } }, {}, "body.wheels.right.motor", /already body.wheels.left.motor/],
    [{ ...ENCODERS, right: { ...ENCODERS.right, encoder: "le" } }, {}, "body.wheels.right.encoder", /already/],
    [{ left: { motor: "lm", encoder: "le" } }, {}, "body.wheels.left.encoder", /needs ticks_per_turn/],
    [{ left: { motor: "lm", ticks_per_turn: 9 } }, {}, "body.wheels.left.ticks_per_turn", /has an encoder/],
    [{ left: { ...ENCODERS.left, ticks_per_turn: 0 } }, {}, "body.wheels.left.ticks_per_turn", /not be 0/],
    [{ left: { motor: "x" } }, extra("type: dc_motor, attach: arm/base"), "body.wheels.left.motor", /attached to arm\/base/],
    [{ left: { motor: "x" } }, extra("type: dc_motor, optional: true"), "body.wheels.left.motor", /optional/],
    [{}, { head: looped }, "body.wheels.left.motor", /controller of arm\/elbow/],
    [{}, { body: { controller: { ...LOOP, commands: { drive: {} } } } }, "body.controller.commands.drive", /wheels give/],
    [{ radius: 0 }, {}, "body.wheels.radius", /0/],
    [{ track: "wide" }, {}, "body.wheels.track", /number/],
    [{ max_speed: undefined }, {}, "body.wheels.max_speed", /missing/],
    [{ max_acceleration: -1 }, {}, "body.wheels.max_acceleration", /0/],
    [{ regulation_gain: 100 }, {}, "body.wheels.regulation_gain", /20/],
    [{ max_accelration: 1 }, {}, "body.wheels.max_accelration", /max_acceleration/],
    [{ kind: "mecanum" }, {}, "body.wheels.kind", /differential/],
  ])("is refused with %j and %j", async (keys, more, key, message) => {
    await expect(planRobotFile(roverFile(keys, more), findLocalPlugin)).rejects.toMatchObject({
      code: "ROBOT_INVALID",
      location: { line: 2, key },
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ["motor", "type: servo", /type servo, and a wheel's motor must take/],
    ["motor", "type: encoder", /type encoder, and a wheel's motor/],
    ["motor", "type: dc_motor, safe: 20", /would run on/],
    ["motor", "type: dc_motor, safe: hold", /would run on/],
    ["encoder", "type: analog_in", /type analog_in, and a wheel's encoder must be/],
  ])("is refused for a %s with %s", async (role, keys, message) => {
    const file = roverFile({ left: { ...ENCODERS.left, [role]: "x" } }, extra(keys));
    await expect(planRobotFile(file, findLocalPlugin)).rejects.toMatchObject({
      code: "RESOURCES_INVALID",
      location: { line: 2, key: `body.wheels.left.${role}` },
      message: expect.stringMatching(message),
    });
  });

  it("has both motors commanded in one frame", async () => {
    const { boardResources } = await planRobotFile(roverFile({}, { head: UNO }), findLocalPlugin);
    const framed = boardResources.filter(({ frame }) => frame === "the wheels");
    expect(framed.map(({ name }) => name)).toEqual(["lm", "rm"]);
  });
});
