import { describe, expect, it } from "vitest";
import { ARM, pluginFiles, robotFile, serveRobot, UNO } from "../testing/robots.js";

const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";

describe("a robot on the kinematic simulator", () => {
  const arm = (entry?: object) =>
    serveRobot(
      robotFile(`${UNO}\n${ARM}`, [
        "name: left, type: servo, pin: 2, attach: arm/base, offset: 90",
        "name: right, type: servo, pin: 3, attach: arm/base, offset: 90, scale: -1",
        "name: ticks, type: encoder, pins: [4, 7], attach: arm/base, scale: 0.5",
        "name: motor, type: analog_out, pin: 5",
        "name: knob, type: analog_in, pin: A0",
      ]),
      entry,
    );

  it("has a device for each limb and resource, and says which share an output", async () => {
    const { devices } = await (await arm()).client.listDevices();
    expect(devices.map(({ id, tags }) => [id, tags["bowler.outputs"]])).toEqual([
      ["arm", "arm/base arm/elbow"],
      ["left", "arm/base"],
      ["right", "arm/base"],
      ["ticks", undefined],
      ["motor", "motor"],
      ["knob", undefined],
      ["body", undefined],
      ["board", undefined],
    ]);
  });

  it("moves joints, with or without an actuator, and the tip follows", async () => {
    const { call, read } = await arm();
    expect(await read("arm")).toMatchObject({ base: 0, tip_x: 150, moving: false });
    expect(await read("left")).toEqual({});
    await call("arm", "set_joints", { base: 30, elbow: 60 });
    expect(await read("arm")).toMatchObject({
      base: 30,
      elbow: 60,
      tip_x: expect.closeTo(86.6025, 3),
      tip_y: expect.closeTo(100),
      tip_qz: expect.closeTo(Math.SQRT1_2),
    });
    expect(await Promise.all(["left", "right", "ticks"].map(read))).toEqual(
      [120, 60, 60].map((value) => ({ value })),
    );
  });

  it("binds an actuator to its joint's limits, and to its partner", async () => {
    const { call, read } = await arm();
    await expect(call("left", "set", { value: 151 })).rejects.toMatchObject({
      code: "OUT_OF_RANGE",
    });
    await expect(call("arm", "set_joints", { base: 61 })).rejects.toMatchObject({
      code: "OUT_OF_RANGE",
    });
    await expect(call("arm", "set_joints", {})).rejects.toThrow(/at least one of base, elbow/);
    await call("left", "set", { value: 150 });
    expect(await read("right")).toEqual({ value: 30 });
  });

  it("holds servos and stops motors in the safe state", async () => {
    const { call, read, client } = await arm();
    expect(await read("motor")).toEqual({ value: 0 });
    await call("motor", "set", { value: 50 });
    await call("left", "set", { value: 100 });
    await call("board", "safe_state");
    expect([await read("motor"), await read("left")]).toEqual([{ value: 0 }, { value: 100 }]);
    expect(await read("board")).toMatchObject({ connected: true, flashes: 0n });
    for (const id of ["arm", "left", "motor", "board"]) {
      expect((await client.describeDevice(id)).functions.at(-1).safetyProfile).toBe("safe_state");
    }
  });

  it("describes itself, with limits no wider than the actuators reach", async () => {
    const { call } = await serveRobot(robotFile(ARM, ["name: s, type: servo, attach: arm/base"]));
    const { results } = await call("body", "describe");
    expect(JSON.parse(results.description.value).limbs[0].links[0].limits).toEqual([0, 60]);
  });

  it("refuses, rather than clamps, a move past an actuator's only bound", async () => {
    const winch = `export default { types: { winch: {
      id: 99, sendLength: 1, receiveLength: 0, pinCounts: [0], pinNeeds: () => [],
      configure: () => ({ command: { value: { type: "number", min: 0 } }, safe: "hold", positional: true, codec() {} }),
    } } };`;
    const resources = ["name: w, plugin: ./resource, attach: arm/elbow"];
    const { call } = await serveRobot(robotFile(ARM, resources, pluginFiles("resource", winch)));
    await expect(call("arm", "set_joints", { elbow: -1 })).rejects.toMatchObject({
      code: "OUT_OF_RANGE",
    });
  });

  it("takes the readings of sensors as options", async () => {
    const on = (inputs: object) =>
      arm({ connection: { simulator: KINEMATIC, options: { inputs } } });
    expect(await (await on({ knob: 2.5 })).read("knob")).toMatchObject({ value: 2.5 });
    await expect(on({ knob: true })).rejects.toThrow(/step 3.*value must be a number/);
  });
});

describe("a resource that a simulator refuses", () => {
  const simulator = pluginFiles(
    "simulator",
    `export default { level: "resource", initialise: () => ({
      step() {}, write() {}, reset() {}, dispose() {}, joint: () => 0,
      read(name) { if (name === "sonar") throw new Error("no sound here"); return {}; },
    }) };`,
  );
  const load = (optional: boolean) =>
    serveRobot(robotFile("", [`name: sonar, type: ultrasonic, optional: ${optional}`], simulator), {
      connection: { simulator: "./simulator" },
    });

  it("fails step 4", async () => {
    await expect(load(false)).rejects.toMatchObject({
      code: "DISCOVERY_FAILED",
      message: expect.stringMatching(/step 4, discovery.*sonar was refused: no sound here/),
      location: { line: 4 },
    });
  });

  it("is left out with a warning if it is optional", async () => {
    const { client, logs } = await load(true);
    expect((await client.listDevices()).devices.map(({ id }) => id)).toEqual(["body", "board"]);
    expect(logs).toContainEqual(expect.stringMatching(/^warn: .*sonar was refused/));
  });
});
