import { startBridge } from "bowler-sdk";
import { VirtualClock } from "bowler-sdk/testing";
import { expect, it, onTestFinished } from "vitest";
import { control, natsServer, server } from "../nats/rig.js";
import { FEETECH, panTilt, serve as serveBus, socat } from "../servos/support.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { begun, reader, robot, SLOW } from "./support.js";

it("loses the robot when its provider crashes, falls silent or is removed", async () => {
  const restart_policy = { enabled: true, backoff_ms: [10, 10, 10] };
  const { runtime, status } = await runMachine([], {
    providers: [robot({ restart_policy, timeout_ms: 1500 })],
  });
  const [arm, read] = [runtime.limb("r/arm"), reader(runtime)];
  const slowly = () => begun(runtime, () => arm.moveJoints({ base: 80 }, SLOW));

  const abort = new AbortController();
  const crashed = await begun(runtime, () =>
    arm.moveJoints({ base: 80 }, { ...SLOW, signal: abort.signal }),
  );
  process.kill(status("r").pid, "SIGKILL");
  expect(await crashed.ended).toMatchObject({ code: "ROBOT_LOST", details: { moveId: 1 } });
  await expect.poll(() => status("r")).toMatchObject({ restarts: 1, available: true });

  // The new run gives the same id again, which the old move's signal must not stop.
  const again = await begun(runtime, () => arm.moveJoints({ base: 10 }, { durationMs: 200 }));
  abort.abort();
  expect(await again.ended).toMatchObject({ id: 1 });

  const silent = await slowly();
  const { pid } = status("r");
  process.kill(pid, "SIGSTOP");
  const { code } = await silent.ended.finally(() => process.kill(pid, "SIGCONT"));
  expect(code).toBe("ROBOT_LOST");
  await expect.poll(() => read("move_state")).toBe("stopped");
  await expect.poll(() => status("r").responsive).toBe(true);

  const removed = await slowly();
  await runtime.removeProvider("r");
  expect(await removed.ended).toMatchObject({
    code: "ROBOT_LOST",
    message: expect.stringContaining("removed"),
  });
});

it("waits on a clock that stands still, and makes no events meanwhile", async () => {
  const { runtime, eventsOf } = await runMachine(
    [],
    { providers: [robot()] },
    { clock: new VirtualClock() },
  );
  const before = eventsOf("state_update").length;
  await runtime
    .limb("r/arm", { source: "script", caller: "me" })
    .moveJoints({ base: 10 }, { durationMs: 200 });
  const updates = eventsOf("state_update").slice(before);
  const states = updates.filter(({ signalId }) => signalId === "move_state");
  expect(states.map(({ reading }) => reading.value)).toEqual(["moving", "arrived"]);
  expect(updates.filter(({ signalId }) => signalId === "base").length).toBeLessThanOrEqual(2);
  expect(runtime.state.signal("r/arm", "move_history")).toBeUndefined();
  expect(eventsOf("call").at(-1)).toMatchObject({ source: "script", caller: "me" });
  expect(() => runtime.limb("r/arm", { lease: "token" })).toThrow("give it to each move");
});

it("makes the limb safe when it cannot be told to brake", async () => {
  const { runtime, eventsOf } = await runMachine([], {
    providers: [robot({ max_queued_calls: 1 })],
  });
  const abort = new AbortController();
  const { ended } = await begun(runtime, () =>
    runtime.limb("r/arm").moveJoints({ base: 80 }, { ...SLOW, signal: abort.signal }),
  );
  const filling = [1, 2].map((rail) => outcome(runtime.call("r/slide", "set_joints", { rail })));
  abort.abort();
  expect([(await ended).code, reader(runtime)("move_state")]).toEqual(["CANCELLED", "stopped"]);
  await expect
    .poll(() => eventsOf("safe_state").at(-1).reason)
    .toMatch(/r\/arm could not be braked/);
  await Promise.all(filling);
});

it("rejects a move that ends short of its target as blocked", async () => {
  const simulator = tempFolder({
    "index.js": `export default { level: "resource", initialise: () => ({
      write() {}, read: () => ({ value: 0 }), joint: () => 0, step() {}, reset() {}, dispose() {} }) };`,
    "package.json": JSON.stringify({
      name: "bowler-plugin-simulator-stuck",
      version: "1.0.0",
      type: "module",
      bowler: { kind: "simulator", api: 1 },
    }),
  });
  const { runtime } = await runMachine([], { providers: [robot({ connection: { simulator } })] });
  await expect(runtime.limb("r/arm").moveJoints({ base: 30 })).rejects.toMatchObject({
    code: "MOVE_BLOCKED",
    message: expect.stringMatching(/was blocked: base .*30/),
  });
});

describeWith([socat], "a limb of bus servos", () => {
  it("is lost and disarmed by a brown-out that no poll would have seen", async () => {
    const file = panTilt(FEETECH, "sts3215");
    const bus = await serveBus(file);
    const entry = {
      id: "r",
      robot: file,
      connection: { serial: bus.port },
      poll_interval_ms: 60_000,
    };
    const { runtime } = await runMachine([], { providers: [entry] });
    const arm = runtime.limb("r/arm");
    await arm.moveJoints({ tilt: 10 });
    expect(bus.servo("tilt").angle).toBeCloseTo(10, 0);

    const { ended } = await begun(runtime, () => arm.moveJoints({ tilt: 40 }, SLOW));
    bus.servo("tilt").restart();
    expect(await ended).toMatchObject({
      code: "ROBOT_LOST",
      message: expect.stringContaining("has restarted"),
    });
    expect(runtime.safety().disarmed).toContain("r/arm");
  });
});

describeWith([natsServer], "a limb behind a bridge", () => {
  it("arrives, is braked and is lost", async () => {
    const { url } = await server();
    const config = { providers: [robot({ id: "p" })] };
    const bridge = await startBridge({
      nats: { url, subject: "lab" },
      config,
      dataDir: tempFolder(),
    });
    onTestFinished(() => bridge.stop());
    const { runtime } = await control(url, {}, { poll_interval_ms: 60_000 });
    const [arm, read] = [runtime.limb("far/arm"), reader(runtime, "far/arm")];
    await arm.moveJoints({ base: 10 }, { durationMs: 50 });
    expect(read("base")).toBe(10);

    const abort = new AbortController();
    const slowly = (signal?) =>
      begun(runtime, () => arm.moveJoints({ base: 80 }, { ...SLOW, signal }), "far/arm");
    const braked = await slowly(abort.signal);
    abort.abort();
    expect([(await braked.ended).code, read("move_state")]).toEqual(["CANCELLED", "stopped"]);

    const cut = await slowly();
    await bridge.stop();
    expect((await cut.ended).code).toMatch(/^(ROBOT_LOST|MOVE_STOPPED)$/);
  });
});
