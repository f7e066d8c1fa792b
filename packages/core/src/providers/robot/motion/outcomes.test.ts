import { describe, expect, it } from "vitest";
import { systemClock } from "../../../base/clock.js";
import { FakeBoard } from "../boards/testing/fake-board.js";
import { overUdp, Wire } from "../boards/testing/wires.js";
import { movesOf, steppedRobot } from "../testing/moves.js";
import { robotFile, serveRobot, UNO } from "../testing/robots.js";

const ARM = `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-90, 90], max_speed: 100 }
      - { name: elbow, dh: [{ a: 50 }], max_speed: 100 }`;

describe("the end of a move", () => {
  it("tells an arrival from a stop on the way", async () => {
    const { call, move, step, read } = await steppedRobot(ARM);
    expect(await read("arm")).toMatchObject({ move_id: 0n, move_state: "stopped" });
    await move("set_joints", { base: 90 });
    await step(130);
    await call("arm", "safe_state");
    expect(await read("arm")).toMatchObject({ base: 13, move_id: 1n, move_state: "stopped" });
    await move("set_joints", { base: 90 });
    await step(770);
    await call("arm", "safe_state");
    expect(await read("arm")).toMatchObject({ base: 90, move_id: 2n, move_state: "arrived" });
  });

  it("is kept for each of several moves, which supersede only over a joint that they share", async () => {
    const { call, move, step, history, read } = await steppedRobot(ARM);
    await move("set_joints", { base: 90 });
    await move("set_joints", { elbow: 90 });
    await move("set_joints", { elbow: 10 });
    await step(100);
    await call("arm", "stop_move", { move_id: 2 });
    expect(await history()).toEqual([
      { id: 2, state: "superseded", reason: "move 3 took over elbow" },
      { id: 3, state: "arrived" },
      { id: 1, state: "moving" },
    ]);
    await step(800);
    expect(await read("arm")).toMatchObject({ base: 90, move_id: 3n, moving: false });
  });

  it("is kept for the latest moves, and for any that is under way", async () => {
    const { move, history } = await steppedRobot(ARM);
    await move("set_joints", { base: 90 });
    for (let count = 0; count < 80; count++) await move("set_joints", { elbow: 0 });
    expect(await history()).toHaveLength(65);
    expect(await history()).toContainEqual({ id: 1, state: "moving" });
  });

  it("leaves the ids of the older functions, and a link that has a signal's name", async () => {
    const { client, read } = await steppedRobot(ARM.replace("elbow", "move_state"));
    const { functions } = await client.describeDevice("arm");
    expect(Object.fromEntries(functions.map(({ name, id }) => [name, id]))).toMatchObject({
      set_joints: 1,
      move_tip: 2,
      safe_state: 3,
    });
    expect(await read("arm")).toMatchObject({ move_state: 0 });
  });
});

describe("a measured joint", () => {
  /** The rod's weight is 0.49 N·m when it is level, and the servo gives all of its torque at 5°. */
  const lever = (torque: number, link = "", settings = "") =>
    steppedRobot(
      `limbs:
  - name: arm
    root: { z: 300, qw: 0.7071068, qx: 0.7071068 }
    links: [{ name: lift, dh: [{ a: 200 }], mass: 0.5, ${link} }]`,
      [
        `name: s, type: servo, attach: arm/lift, offset: 90, settings: { stall_torque: ${torque}, ${settings} }`,
      ],
      "mujoco",
    );

  it("has arrived only once it is there", async () => {
    const { move, watch } = await lever(50, "", "free_speed: 100");
    await move("set_joints", { lift: 60 });
    const rows = await watch(1000);
    const arrival = rows.findIndex(({ move_state }) => move_state === "arrived");
    expect(rows[arrival - 1].lift).toBeLessThan(59.5);
    expect(rows[arrival]).toMatchObject({ lift: expect.closeTo(60, 0), moving: false });
  });

  it.each([
    ["arrived", 1.2, ""],
    ["blocked", 1.2, "tolerance: 1"],
    ["blocked", 0.3, ""],
  ])("is %s with a servo of %d N·m %s", async (state, torque, link) => {
    const { move, step, outcome } = await lever(torque, link);
    await move("set_joints", { lift: 10, duration_ms: 1000 });
    await step(6000);
    const reason = expect.stringMatching(/^lift stands at -?[\d.]+, and its target is 10.0$/);
    expect(await outcome(1)).toEqual({ id: 1, state, ...(state === "blocked" && { reason }) });
  });

  it("is brought to rest by stop_move, although its target was sent at once", async () => {
    const { call, move, step, read } = await lever(50, "", "free_speed: 100");
    await move("set_joints", { lift: 80 });
    await step(300);
    await call("arm", "stop_move");
    await step(1000);
    const { lift, move_state } = await read("arm");
    expect([Math.round(lift / 10), move_state]).toEqual([3, "stopped"]);
  });
});

describe("an actuator that reports nothing", () => {
  const SLIDE = (limits: string) => `${UNO}
limbs: [{ name: arm, links: [{ name: z, kind: prismatic, dh: [{}], limits: [0, 100], ${limits} }] }]`;
  const STEPPER = "name: motor, type: stepper, pins: [4, 5], attach: arm/z, scale: 0.1";

  async function onBoard(head: string, resources: string[], clock = systemClock) {
    const board = FakeBoard.identified();
    board.lengths[7] = [4, 0];
    const wire = new Wire(board);
    const connection = { udp: `127.0.0.1:${await overUdp(wire)}` };
    const entry = { connection, watchdog_ms: 3000, boot_timeout_ms: 20_000 };
    const served = await serveRobot(robotFile(head, resources), entry, { clock });
    /** The targets that the stepper was sent, without the holds. */
    const steps = () =>
      wire.requests
        .filter((frame) => frame[0] === 3 && frame.readInt32BE(3) & 0xfff)
        .map((frame) => frame.readInt32BE(3) >> 12);
    return { ...served, ...movesOf(served), board, steps };
  }

  it.each([
    ["its joint allows more", "max_speed: 50", {}, 400],
    ["its joint has no limit", "", {}, 400],
    ["its joint allows less", "max_speed: 10", {}, 800],
    ["its command gives a speed", "max_speed: 50", { speed: 400 }, 200],
  ])("is a stepper whose first move takes the true time when %s", async (_, limits, more, ms) => {
    const { move, steps } = await onBoard(SLIDE(limits), [STEPPER]);
    const answer = await move("set", { value: 80, ...more }, "motor");
    expect(answer).toEqual({ duration_ms: expect.closeTo(ms), move_id: 1n });
    expect(steps()[0]).toBe(0);
  });

  it("is a stepper that starts where it stands, however long the planning took", async () => {
    let [pauseMs, pausedMs] = [0, 0];
    const clock = { ...systemClock, now: () => systemClock.now() + (pausedMs += pauseMs) };
    const { move, steps } = await onBoard(SLIDE("max_speed: 50"), [STEPPER], clock);
    pauseMs = 10;
    await move("set_joints", { z: 100 });
    expect(steps()[0]).toBe(0);
  });

  it("is a stepper that goes on within its limit from where a stop left it", async () => {
    const { call, move, steps } = await onBoard(SLIDE("max_speed: 10"), [STEPPER]);
    await move("set_joints", { z: 100 });
    await expect.poll(() => steps().at(-1)).toBeGreaterThan(10);
    await call("arm", "safe_state");
    const [count, last] = [steps().length, steps().at(-1)];
    const answer = await move("set_joints", { z: 0 });
    expect(answer).toEqual({ duration_ms: expect.closeTo(10 * last, -2), move_id: 2n });
    expect(steps()[count]).toBe(last);
  });

  it("is a servo that jumps the first time, which the answer says and waits for", async () => {
    const servos = ["base", "elbow"].map(
      (link, at) => `name: s${at}, type: servo, pin: ${9 + at}, attach: arm/${link}, offset: 90`,
    );
    const { move, outcome } = await onBoard(`${UNO}\n${ARM}`, servos);
    await expect(move("move_tip", { x: 100, y: 50, z: 0, path: "line" })).rejects.toMatchObject({
      details: { code: "START_UNKNOWN", joint: "base" },
    });
    const began = performance.now();
    expect(await move("set_joints", { base: 30, elbow: 0 })).toEqual({
      // From the far end, at 400° a second.
      duration_ms: 300,
      move_id: 1n,
      unknown_start: "base elbow",
    });
    await expect.poll(() => outcome(1), { interval: 5 }).toMatchObject({ state: "arrived" });
    expect(performance.now() - began).toBeGreaterThanOrEqual(300);
    expect(await move("set_joints", { base: 80 })).toEqual({
      duration_ms: expect.closeTo(500),
      move_id: 2n,
    });
  });

  it("is lost with its board", async () => {
    const { move, outcome, board } = await onBoard(SLIDE("max_speed: 1"), [STEPPER]);
    await move("set_joints", { z: 100 });
    board.reboot();
    await expect.poll(() => outcome(1)).toMatchObject({ state: "stopped", lost: true });
  });
});
