import { describe, expect, it } from "vitest";
import { robotFile, serveRobot } from "./testing/robots.js";

const G = 9.80665;
const RADIANS = Math.PI / 180;
/** A level rod of 200 mm and 0.5 kg on a level axle. Its weight acts 100 mm out. */
const lever = (more = "") => `limbs:
  - name: arm
    root: { z: 300, qw: 0.7071068, qx: 0.7071068 }
    links: [{ name: lift, dh: [{ a: 200 }], mass: 0.5, ${more} }]`;
const MOMENT = 0.5 * G * 0.1;
const servo = (torque: number, more = "") =>
  `name: servo, type: servo, attach: arm/lift, offset: 90, ${more && `${more}, `}settings: { stall_torque: ${torque} }`;

async function simulate(head: string, resources: string[] = [], options = {}) {
  const simulator = "@bowler-sdk/bowler-plugin-simulator-mujoco";
  const served = await serveRobot(robotFile(head, resources), {
    connection: { simulator, options, stepped: true },
  });
  const step = (duration_ms: number) => served.call("board", "step", { duration_ms });
  return {
    ...served,
    step,
    after: async (ms: number, device = "arm") => (await step(ms), served.read(device)),
  };
}

describe("a servo in MuJoCo", () => {
  it("that is too weak sinks until the load's moment equals its torque", async () => {
    const { after } = await simulate(lever(), [
      servo(0.3),
      "name: ticks, type: encoder, attach: arm/lift, scale: 0.1",
    ]);
    const expected = -Math.acos(0.3 / MOMENT) / RADIANS;
    const { lift, tip_z } = await after(6000);
    expect(Math.abs(lift - expected)).toBeLessThan(0.1);
    expect(tip_z).toBeCloseTo(300 + 200 * Math.sin(expected * RADIANS), 0);
    expect(await after(0, "ticks")).toEqual({ value: Math.round(expected * 10) });
  });

  it.each([
    ["directly", "", "", MOMENT / (2 / 5)],
    ["through 2:1 gears", "", "scale: 0.5", MOMENT / (4 / 2.5)],
    ["with the mass at the end", "center_of_mass: {}", "", (2 * MOMENT) / (2 / 5)],
  ])("that is strong enough gives by load over stiffness, %s", async (_, link, more, sag) => {
    const { after } = await simulate(lever(link), [servo(2, more)]);
    expect((await after(3000)).lift).toBeCloseTo(-sag, 2);
  });

  it("that rests short of its target is no longer moving", async () => {
    const { after, call } = await simulate(lever(), [servo(2)]);
    await call("arm", "set_joints", { lift: 30 });
    expect(await after(20)).toMatchObject({ moving: true });
    await after(2000);
    const { lift, moving } = await after(500);
    expect([lift < 29.4, moving]).toEqual([true, false]);
  });

  it("drops its load when it is released, and takes it up again", async () => {
    const { after, call } = await simulate(lever(), [servo(2, "safe: release")]);
    expect((await after(6000)).lift).toBeCloseTo(-90, 0);
    await call("arm", "set_joints", { lift: 90 });
    expect((await after(2000)).lift).toBeCloseTo(90, 1);
  });
});

describe("MuJoCo", () => {
  it("holds a joint that has no actuator, and lets a passive one fall to its limit", async () => {
    const { after, call } = await simulate(lever());
    await call("arm", "set_joints", { lift: 20 });
    expect(await after(500)).toMatchObject({ lift: expect.closeTo(20, 1), moving: false });
    const passive = await simulate(lever("passive: true, limits: [-30, 30]"));
    expect((await passive.after(2000)).lift).toBeCloseTo(-30, 0);
  });

  it("moves a stepper at its own speed, and stops it short", async () => {
    const slide = "limbs: [{ name: arm, links: [{ name: z, kind: prismatic, dh: [{}] }] }]";
    const { after, call } = await simulate(slide, [
      "name: m, type: stepper, attach: arm/z, scale: 0.1",
    ]);
    await call("arm", "set_joints", { z: 50 });
    await after(1000);
    await call("arm", "safe_state");
    // It is one setpoint behind.
    expect((await after(1000)).z).toBeCloseTo(19.8, 1);
  });

  it("drops a mobile body on the ground, as its IMU feels", async () => {
    const box = "body: { mobile: true, pose: { z: 500 }, size: { x: 100, y: 100, z: 40 } }";
    const { after } = await simulate(box, ["name: imu, type: imu"]);
    expect(Math.abs((await after(200, "body")).z - (500 - 500 * G * 0.04))).toBeLessThan(3);
    expect((await after(0, "imu")).accel_z).toBeCloseTo(0);
    expect((await after(1500, "body")).z).toBeCloseTo(20, 0);
    expect(await after(0, "imu")).toMatchObject({
      accel_z: expect.closeTo(G),
      gyro_x: expect.closeTo(0),
    });
  });

  it("starts a body that is sunk in the ground on top of it", async () => {
    const { after } = await simulate("body: { mobile: true, size: { x: 100, y: 100, z: 40 } }");
    expect((await after(0, "body")).z).toBeCloseTo(20);
  });

  it("stops a fixed arm at the ground, if it is given one", async () => {
    const { after } = await simulate(lever("passive: true"), [], { ground_z: 200 });
    expect((await after(2000)).tip_z).toBeCloseTo(208, 0);
  });

  it("gives an IMU's readings in its own frame", async () => {
    const { after, call } = await simulate(lever(), [
      "name: imu, type: imu, attach: arm/lift",
      "name: still, type: imu, pose: { qx: 1 }",
    ]);
    expect((await after(500, "imu")).accel_y).toBeCloseTo(G, 1);
    expect((await after(0, "still")).accel_z).toBeCloseTo(-G);
    await call("arm", "set_joints", { lift: 45, duration_ms: 1000 });
    expect(Math.abs((await after(500, "imu")).gyro_z - 45)).toBeLessThan(10);
  });

  it("gives the same result however the time is divided, and after a reset", async () => {
    const { call, step, read } = await simulate(lever(), [servo(0.6)]);
    const run = async (steps: number[]) => {
      await call("board", "reset");
      await call("arm", "set_joints", { lift: 50, duration_ms: 300 });
      for (const ms of steps) await step(ms);
      return read("arm");
    };
    const first = await run([400]);
    expect(first.lift).toBeGreaterThan(1);
    expect(await run([3, 97, 0.5, 299.5])).toEqual({ ...first, move_id: 2n });
  });

  it.each([
    [{ gravty: 1 }, /no option "gravty"/],
    [{ friction: "high" }, /friction must be a number/],
    [{ inputs: { knob: true } }, /inputs.knob: value does not fit/],
  ])("refuses the options %j", async (options, message) => {
    await expect(simulate("", ["name: knob, type: analog_in"], options)).rejects.toThrow(message);
  });
});
