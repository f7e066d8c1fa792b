import { describe, expect, it } from "vitest";
import { codeOf, POLL_MS, startRig } from "../../app/testing/rig.js";
import { ScriptedProvider } from "../../app/testing/scripted-provider.js";

const chain = (stop_chain) => ({ safety: { stop_chain } });
const BY_SIGNAL = chain({ status: { signal: "p/panel/pressed", active: true } });
const BY_REPORT = chain({ devices: [{ handle: "p/panel", expect: "reports_estop" }] });
const withPanel = (signals) => ({ a: {}, panel: { functions: [], signals } });
const stateOf = ({ runtime }) => runtime.safety().stopChain.state;

describe("a status signal", () => {
  it("engages the stop, and keeps it until the button is released", async () => {
    const rig = await startRig(withPanel({ pressed: false }), BY_SIGNAL);
    const { runtime, provider, clock } = rig;
    provider.show("panel", "pressed", true);
    await clock.pass(POLL_MS);

    expect(provider.take()).toEqual(["a.safe_state()"]);
    expect(await codeOf(runtime.clearEmergencyStop())).toBe("STOP_CHAIN_HOLDS");
    provider.show("panel", "pressed", false);
    await clock.pass(POLL_MS);
    expect(await rig.call("a", "start")).toBe("EMERGENCY_STOP");
    await runtime.clearEmergencyStop();
    expect(await rig.call("a", "start")).toBe("ok");
  });

  it.each([
    [{ other: false }, "there is no reading of p/panel/pressed"],
    [{ pressed: 0 }, "p/panel/pressed is not a bool"],
  ])("counts as pressed when the device has %j", async (signals, reason) => {
    const { runtime, clock, call } = await startRig(withPanel(signals), BY_SIGNAL);
    await clock.pass(POLL_MS);
    expect(runtime.safety().stopChain).toMatchObject({ state: "unknown", reason });
    expect(await call("a", "start")).toBe("EMERGENCY_STOP");
  });

  it("counts as pressed once it is no longer read", async () => {
    const { runtime, provider, clock } = await startRig(withPanel({ pressed: false }), BY_SIGNAL);
    provider.readings.panel = {};
    await clock.pass(4 * POLL_MS);
    expect(provider.take()).toEqual([]);
    await clock.pass(POLL_MS);
    expect(provider.take()).toEqual(["a.safe_state()"]);
    expect(runtime.safety().latch.reason).toContain("p/panel/pressed is STALE");
  });

  it("is unknown, but no stop, before it has been read", async () => {
    let before;
    const prepare = (runtime) => (before = runtime.safety());
    const rig = await startRig(withPanel({ pressed: false }), BY_SIGNAL, { prepare });
    expect(before).toMatchObject({ stopChain: { state: "unknown" }, latch: undefined });
    expect([stateOf(rig), rig.runtime.safety().latch]).toEqual(["clear", undefined]);
  });

  it.each([
    [false, "ok", ["a.start()"]],
    [true, "EMERGENCY_STOP", ["a.safe_state()"]],
  ])("is read afresh after our own stall, and a call waits: %s", async (pressed, code, sent) => {
    const { provider, clock, call } = await startRig(withPanel({ pressed: false }), BY_SIGNAL);
    provider.show("panel", "pressed", pressed);
    clock.stall(800);
    const outcome = call("a", "start");
    await clock.pass(20);
    expect(provider.take()).toEqual([]);

    await clock.pass(POLL_MS);
    expect(await outcome).toBe(code);
    expect(provider.take()).toEqual(sent);
  });
});

describe("a device that reports the stop", () => {
  it.each(["estop_left", "right_e_stop"])("is heard on %s", async (signal) => {
    const signals = { estop_left: false, right_e_stop: false, estop_count: 3 };
    const rig = await startRig(withPanel(signals), BY_REPORT);
    expect(stateOf(rig)).toBe("clear");
    rig.provider.show("panel", signal, true);
    await rig.clock.pass(POLL_MS);
    expect([stateOf(rig), rig.provider.take()]).toEqual(["in_force", ["a.safe_state()"]]);
  });

  it("leaves the chain unknown if one of its stop signals is in doubt", async () => {
    const rig = await startRig(withPanel({ estop_1: false, estop_2: false }), BY_REPORT);
    rig.provider.show("panel", "estop_2", false, { quality: "FAULT" });
    await rig.clock.pass(POLL_MS);
    expect([stateOf(rig), rig.provider.take()]).toEqual(["unknown", ["a.safe_state()"]]);
  });

  it.each([[withPanel({ speed: 0 })], [{ a: {} }]])("cannot be %j", async (devices) => {
    expect(stateOf(await startRig(devices, BY_REPORT))).toBe("unknown");
  });
});

describe("devices that the stop cuts off", () => {
  const cutOff = ["p/a", "p/b"].map((handle) => ({ handle, expect: "power_loss" }));

  it("show the stop only by all being out of reach", async () => {
    const rig = await startRig({ a: {}, b: {} }, chain({ devices: cutOff }));
    await rig.setLost("a", true);
    expect(stateOf(rig)).toBe("clear");
    await rig.setLost("b", true);
    expect(rig.runtime.safety().stopChain).toMatchObject({
      state: "in_force",
      expectedLosses: ["p/a", "p/b"],
    });
  });

  it("are a mismatch if they still answer after two seconds", async () => {
    const devices = [...cutOff, { handle: "p/panel", expect: "reports_estop" }];
    const { provider, clock, setLost, eventsOf } = await startRig(
      { ...withPanel({ pressed: false, estop: false }), b: {} },
      chain({ ...BY_SIGNAL.safety.stop_chain, devices }),
    );
    const told = () =>
      eventsOf("stop_chain_mismatch").map(({ raised, mismatch }) => [raised, mismatch.handle]);
    provider.show("panel", "pressed", true);
    await setLost("a", true);
    await clock.pass(1900);
    expect(told()).toEqual([]);

    await clock.pass(POLL_MS);
    await setLost("b", true);
    expect(told()).toEqual([
      [true, "p/b"],
      [true, "p/panel"],
      [false, "p/b"],
    ]);
  });
});

it.each([BY_SIGNAL, BY_REPORT])("changes no other reading of its device: %j", async (config) => {
  const provider = new ScriptedProvider(withPanel({ volts: 24, pressed: false, estop: false }));
  // Asked for its default signals, this device leaves out those of the stop.
  const { readSignals } = provider.handlers;
  provider.handlers.readSignals = (request) => {
    const wanted = request.signalIds.length > 0 ? request.signalIds : ["volts", "speed"];
    const reply = readSignals(request);
    return { ...reply, values: reply.values.filter(({ signalId }) => wanted.includes(signalId)) };
  };
  const rig = await startRig(provider, config);
  provider.show("panel", "volts", 23);
  await rig.clock.pass(10 * POLL_MS);

  expect(rig.runtime.state.signal("p/panel", "volts")).toMatchObject({ value: 23, quality: "OK" });
  expect(stateOf(rig)).toBe("clear");
});
