// The library and the HTTP client are held to the same behaviour.
import { ApiClient } from "bowler-sdk/client";
import { describe, expect, it } from "vitest";
import { serve } from "../http/served.js";
import { outcome, runMachine, withModes } from "../support/machine.js";
import { begun, KINEMATIC, reader, robot, SLOW } from "./support.js";

describe.each(["library", "client"])("a limb of the %s", (kind) => {
  async function start(settings = {}, config = {}) {
    const calls = [];
    const onEvent = (event) => event.type === "call" && calls.push(event);
    const served = await serve({ providers: [robot(settings)], ...config }, { onEvent });
    const { runtime, url } = served;
    const owner = kind === "library" ? runtime : new ApiClient({ url });
    const lastArgs = () =>
      Object.fromEntries(
        Object.entries(calls.at(-1).args).map(([name, { value }]) => [name, value]),
      );
    return { ...served, owner, arm: owner.limb("r/arm"), read: reader(runtime), calls, lastArgs };
  }

  it("resolves with the arrived readings, and sends what it was told or nothing", async () => {
    const { owner, arm, read, calls, lastArgs } = await start();
    const move = await arm.moveJoints({ shoulder: 60, elbow: -80 }, { durationMs: 60 });
    expect(move).toEqual({ id: 1, durationMs: 60, unknownStart: [] });
    expect(["shoulder", "elbow", "move_state", "move_id"].map(read)).toEqual([
      60,
      -80,
      "arrived",
      1n,
    ]);
    expect((await arm.moveJoints({ base: 5 })).id).toBe(2);

    const cube = { name: "cube", frame: "world", x: 150, y: 20, z: 120, parent: {} };
    cube.parent = cube;
    await arm.moveTip(cube, { path: "line", speed: 2000, allowFlip: true, frame: "world" });
    expect(lastArgs()).toEqual({
      x: 150,
      y: 20,
      z: 120,
      path: "line",
      speed: 2000,
      allow_flip: true,
      frame: "world",
    });
    expect(read("tip_y")).toBeCloseTo(20, 1);

    const points = [cube, { x: 150, y: 0, z: 120 }, { x: 150, y: 0, z: 100 }];
    await arm.moveThrough(points, { speed: 2000, blend: 2 });
    expect(JSON.parse(lastArgs().waypoints)[0]).toEqual({ x: 150, y: 20, z: 120 });
    expect([read("tip_y"), read("tip_z")]).toEqual([expect.closeTo(0, 1), expect.closeTo(100, 1)]);

    expect(await outcome(arm.moveTip({ x: 900, y: 0, z: 0, approach: [0, 0.6, -0.8] }))).toBe(
      "TARGET_UNREACHABLE",
    );
    expect(lastArgs()).toMatchObject({ approach_x: 0, approach_y: 0.6, approach_z: -0.8 });
    expect(await outcome(arm.moveJoints({ base: 91 }))).toBe("OUT_OF_RANGE");

    const sent = calls.length;
    const at = { x: 150, y: 0, z: 120 };
    const refused = [
      [() => arm.moveTip(at, { sped: 5 }), 'no option "sped"; did you mean "speed"?'],
      [() => arm.moveTip(at, { duration_ms: 5 }), 'did you mean "durationMs"?'],
      [() => arm.moveJoints({ base: 1 }, { speed: 5 }), 'moveJoints has no option "speed"'],
      [() => arm.moveThrough([at], { path: "joint" }), 'moveThrough has no option "path"'],
      [() => arm.moveTip(at, "line"), "must be a plain object"],
      [() => arm.moveTip(at, { signal: new AbortController() }), "must be an AbortSignal"],
      [() => arm.moveTip({ ...at, yaw: 90 }), 'a target has no "yaw"'],
      [() => arm.moveTip({ ...at, quaternion: [1, 0, 0, 0] }), 'a target has no "quaternion"'],
      [() => arm.moveTip({ ...at, qw: NaN }), "unit quaternion"],
      [() => arm.moveTip({ ...at, aproach: [0, 0, -1] }), 'a target has no "aproach"'],
      [() => arm.moveTip({ ...at, approach_z: -1 }), 'a target has no "approach_z"'],
      [() => arm.moveTip({ ...at, approach: [0, -1] }), "approach must be a direction"],
      [() => arm.moveTip({ ...at, approach: [0, NaN, -1] }), "approach must be a direction"],
      [() => arm.moveTip({ ...at, path: "line" }), "give path among the options"],
      [() => arm.moveTip([150, 0, 120]), "an object with x, y and z"],
      [() => arm.moveThrough([at, { ...at, roll: 1 }]), 'points[1]: a target has no "roll"'],
      [
        () => arm.moveThrough([at, { x: 1, y: NaN, z: 1 }]),
        "points[1]: x, y and z must be numbers",
      ],
      [
        () => arm.moveThrough([at, { ...at, speed: 5 }], { speed: 80 }),
        'points[1]: a target has no "speed"',
      ],
      [() => arm.moveThrough(at), "a list of points"],
      [() => arm.moveJoints(new Map([["base", 1]])), "by joint name"],
    ];
    for (const [move, text] of refused) {
      await expect(move()).rejects.toMatchObject({
        code: "INVALID_ARGUMENT",
        message: expect.stringContaining(text),
      });
    }
    for (const use of [(limb) => limb.moveJoints({ base: 1 }), (limb) => limb.stop()]) {
      await expect(use(owner.limb("r/body"))).rejects.toMatchObject({
        code: "NOT_A_LIMB",
        message: expect.stringContaining("the limbs are r/arm, r/slide"),
      });
      expect(await outcome(use(owner.limb("r/arn")))).toBe("DEVICE_NOT_FOUND");
    }
    expect(calls.length).toBe(sent);
  });

  it("says how a move ended that did not arrive", async () => {
    const { runtime, arm, read } = await start();
    const slowly = (targets) => begun(runtime, () => arm.moveJoints(targets, SLOW));

    const [base, elbow] = [await slowly({ base: 80 }), await slowly({ elbow: -80 })];
    await arm.moveJoints({ base: -5 });
    expect(await base.ended).toMatchObject({
      code: "MOVE_SUPERSEDED",
      details: { handle: "r/arm", moveId: 1 },
    });
    await arm.stop();
    expect(await elbow.ended).toMatchObject({ code: "MOVE_STOPPED", details: { moveId: 2 } });
    await arm.stop();

    const cut = await slowly({ base: 80 });
    await runtime.emergencyStop();
    const error = await cut.ended;
    expect(error.code).toBe("MOVE_STOPPED");
    expect(error.message).toBe(`move 4 of r/arm was stopped: ${error.details.reason}`);
    expect(await outcome(arm.moveJoints({ base: 1 }))).toBe("EMERGENCY_STOP");
    await arm.stop();
    await runtime.clearEmergencyStop();

    // The stop is not to overtake a move that was asked for before it.
    const hasty = outcome(arm.moveJoints({ base: 80 }, SLOW));
    await arm.stop();
    expect([await hasty, read("moving")]).toEqual(["MOVE_STOPPED", false]);

    const last = await slowly({ base: 80 });
    await runtime.stop();
    expect((await last.ended).code).toBe("RUNTIME_STOPPED");
  });

  it("is at rest when an aborted move rejects, whatever the mode and the leases", async () => {
    const connection = { simulator: KINEMATIC, stepped: true };
    const { runtime, owner, arm, calls } = await start({ connection }, { automation: withModes() });
    const [slide, read] = [owner.limb("r/slide"), reader(runtime, "r/slide")];
    const step = (duration_ms) => runtime.call("r/board", "step", { duration_ms });
    const brakes = () => calls.filter((call) => call.function === "stop_move");
    await runtime.setMode("MANUAL");

    expect(await outcome(slide.moveJoints({ rail: 1 }, { signal: AbortSignal.abort() }))).toBe(
      "CANCELLED",
    );
    expect(read("move_id")).toBe(0n);

    const abort = new AbortController();
    let hasEnded = false;
    const { ended } = await begun(
      runtime,
      () => slide.moveJoints({ rail: 900 }, abort).finally(() => (hasEnded = true)),
      "r/slide",
    );
    await step(1000);
    const { token } = runtime.leases.acquire("r/slide", { holder: "another", durationMs: 60_000 });
    await runtime.setMode("AUTO");
    abort.abort();
    await expect
      .poll(brakes)
      .toMatchObject([{ args: { move_id: { value: 1n } }, error: undefined }]);
    await runtime.setMode("MANUAL");
    await step(250);
    expect(hasEnded).toBe(false);
    await step(300);
    expect((await ended).code).toBe("CANCELLED");
    // It had gone 75 mm, and takes 25 more to brake from 100 mm/s.
    expect([read("rail"), read("move_state")]).toEqual([expect.closeTo(100, 0), "stopped"]);

    expect(await outcome(slide.moveJoints({ rail: 0 }))).toBe("LEASE_HELD");
    const back = await begun(
      runtime,
      () => slide.moveJoints({ rail: 0 }, { lease: token }),
      "r/slide",
    );
    await step(2000);
    expect([(await back.ended).id, read("rail")]).toEqual([2, 0]);

    // The rail goes on after its move is superseded, and must still be at rest before `stop` resolves.
    const held = { lease: token };
    const both = await begun(
      runtime,
      () => slide.moveJoints({ rail: 900, finger: 5 }, held),
      "r/slide",
    );
    await step(1000);
    await slide.moveJoints({ finger: 0 }, held);
    expect((await both.ended).code).toBe("MOVE_SUPERSEDED");
    const rested = slide.stop().then(() => read("rail"));
    await expect.poll(brakes).toHaveLength(2);
    await step(250);
    await step(300);
    expect(await rested).toBeCloseTo(100, 0);

    const inFlight = new AbortController();
    const stopListening = runtime.onEvent(({ type }) => type === "call" && inFlight.abort());
    const early = outcome(arm.moveJoints({ base: 80 }, { ...SLOW, signal: inFlight.signal }));
    await expect.poll(brakes).toHaveLength(3);
    stopListening();
    await step(20);
    expect([await early, reader(runtime)("move_state")]).toEqual(["CANCELLED", "stopped"]);
  });
});

it("does not wait in `stop` for a move that follows it at once", async () => {
  const connection = { simulator: KINEMATIC, stepped: true };
  const { runtime } = await runMachine([], { providers: [robot({ connection })] });
  const slide = runtime.limb("r/slide");
  const move = (rail) => runtime.call("r/slide", "set_joints", { rail });
  expect(await Promise.all([slide.stop(), move(900)].map(outcome))).toEqual(["ok", "ok"]);
  await runtime.call("r/board", "step", { duration_ms: 1000 });
  expect(await Promise.all([slide.stop(), move(0)].map(outcome))).toEqual([
    "MOVE_SUPERSEDED",
    "ok",
  ]);
});
