import { describe, expect, it } from "vitest";
import { codeOf, POLL_MS, startRig } from "../../app/testing/rig.js";

const SCRIPT = { source: "script" };

it("makes a device that returns safe, and keeps it from scripts until it is re-armed", async () => {
  const { runtime, provider, atStart, setLost, call } = await startRig(
    { a: {}, sensor: { functions: [] } },
    { safety: { on_startup: "leave" } },
  );
  expect([atStart, runtime.safety().startup]).toEqual([[], undefined]);
  await setLost("a", true);
  await setLost("sensor", true);
  expect(() => runtime.rearm("p/a")).toThrow("until it reads well again");
  runtime.rearm();
  expect(runtime.safety().disarmed).toEqual(["p/a"]);

  await setLost("a", false);
  expect(await call("a", "set", { rpm: 1 }, SCRIPT)).toBe("DEVICE_DISARMED");
  await call("a", "set", { rpm: 2 });
  runtime.rearm();
  await call("a", "set", { rpm: 3 }, SCRIPT);
  expect(provider.take()).toEqual(["a.safe_state()", "a.set(2)", "a.set(3)"]);
});

it("doubts a position from a new origin, even a sensor's, until it is re-armed", async () => {
  const { runtime, provider, clock } = await startRig({ a: { functions: [] } });
  const countFrom = async (origin) => {
    provider.show("a", "speed", 8, { metadata: origin ? { "bowler.origin": origin } : {} });
    await clock.pass(POLL_MS);
    return runtime.state.signal("p/a", "speed").quality;
  };

  expect([await countFrom("1"), await countFrom(""), await countFrom("2")]).toEqual([
    "OK",
    "OK",
    "FAULT",
  ]);
  expect(runtime.safety().disarmed).toEqual(["p/a"]);
  runtime.rearm("p/a");
  expect(await countFrom("2")).toBe("OK");
});

it.each([
  ["1", []],
  ["2", ["p/a"]],
])("re-arms by itself only a device whose origin is as before: %s", async (origin, disarmed) => {
  const providers = [{ id: "p", builtin: "sim", timeout_ms: 30_000, rearm: "automatic" }];
  const { runtime, provider, clock, setLost } = await startRig({ a: {} }, { providers });
  provider.show("a", "speed", 8, { metadata: { "bowler.origin": "1" } });
  await clock.pass(POLL_MS);
  await setLost("a", true);
  provider.show("a", "speed", 8, { metadata: { "bowler.origin": origin } });
  await setLost("a", false);
  await clock.pass(10 * POLL_MS);
  expect([provider.take(), runtime.safety().disarmed]).toEqual([["a.safe_state()"], disarmed]);
});

it("forgets the losses of a provider that is removed, and of no other", async () => {
  const { runtime, machine, setLost } = await startRig();
  await setLost("a", true);
  await setLost("a", false);
  machine.arming.forget("other");
  expect(runtime.safety().disarmed).toEqual(["p/a"]);
  await runtime.removeProvider("p");
  await runtime.addProvider({ id: "p", builtin: "sim" });
  expect(runtime.safety().disarmed).toEqual([]);
});

describe("a wait for re-arming", () => {
  it.each([
    ["ok", ({ runtime }) => runtime.rearm()],
    ["DEVICE_DISARMED", ({ setLost }) => setLost("a", true)],
    ["DEVICE_DISARMED", ({ runtime }) => runtime.removeProvider("p")],
    ["EMERGENCY_STOP", ({ runtime }) => runtime.emergencyStop()],
  ])("ends with %s after %s", async (code, act) => {
    const rig = await startRig({ a: {}, b: {} });
    await rig.machine.arming.whenArmed("p/a");
    await rig.setLost("a", true);
    await rig.setLost("a", false);
    const outcome = codeOf(rig.machine.arming.whenArmed("p/a"));
    await rig.setLost("b", true);
    await act(rig);
    expect(await outcome).toBe(code);
  });
});
