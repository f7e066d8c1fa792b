import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { modes, POLL_MS, startRig } from "../../app/testing/rig.js";
import { ScriptedProvider } from "../../app/testing/scripted-provider.js";
import { loadConfig } from "../../model/config/load-config.js";

const DEVICES = {
  probe: { functions: [], signals: { temp: 20, door: false } },
  heater: { functions: ["set", "safe_state"] },
  pump: { functions: ["set", "safe_state"] },
};
const HOT = { id: "hot", signal: "p/probe/temp", above: 45 };

async function start(alarms: object[], config = {}, devices = DEVICES) {
  const rig = await startRig(devices, { alarms, ...config });
  const { runtime, provider, clock } = rig;
  return {
    ...rig,
    alarm: (id = "hot") => runtime.alarms.list().find((alarm) => alarm.id === id),
    changes: () => rig.eventsOf("alarm_change").map(({ change, alarm }) => `${alarm.id} ${change}`),
    async show(value: number, more = {}, ms = POLL_MS) {
      provider.show("probe", "temp", value, more);
      await clock.pass(ms);
    },
    async reload(section: object[], snapshot?: object) {
      const { config } = await loadConfig({ alarms: section });
      (await runtime.services.signals.prepare(config, runtime.devices()))(snapshot);
    },
  };
}

describe("a limit", () => {
  it("fires after its delay, clears past its hysteresis, and latches until acknowledged", async () => {
    const { runtime, alarm, show, changes } = await start([{ ...HOT, for_ms: 250, hysteresis: 1 }]);
    await show(45, {}, 1000);
    await show(50, {}, 200);
    await show(20);
    await show(46, {}, POLL_MS + 249);
    expect(alarm()).toMatchObject({ active: false, acknowledged: true });
    await show(46, {}, 1);
    expect(alarm()).toMatchObject({ active: true, message: "p/probe/temp is 46, above 45" });
    await show(44.1);
    expect(alarm().active).toBe(true);
    await show(44);
    expect(alarm()).toMatchObject({ active: false, acknowledged: false });
    expect(runtime.alarms.acknowledge("hot")).toMatchObject({ active: false, acknowledged: true });
    expect(changes()).toEqual(["hot raised", "hot cleared", "hot acknowledged"]);
  });

  it("watches a band, with hysteresis only at the limit that was passed", async () => {
    const { alarm, show } = await start([{ ...HOT, below: 10, hysteresis: 2, message: "Check" }]);
    await show(9);
    expect(alarm()).toMatchObject({ active: true, message: "Check: p/probe/temp is 9, below 10" });
    await show(11);
    expect(alarm().active).toBe(true);
    await show(44);
    expect(alarm().active).toBe(false);
  });

  it.each([
    ["FAULT", 20, { quality: "FAULT" }],
    ["FAULT", NaN, {}],
    ["STALE", 20, { quality: "STALE" }],
  ])(
    "is not clear while its signal is %s, and acts if that lasts",
    async (quality, value, more) => {
      const { alarm, show, provider } = await start([{ ...HOT, action: "safe", unknown_ms: 1000 }]);
      await show(value, more, 1000);
      expect(alarm()).toMatchObject({ active: true, quality, holding: false });
      expect(provider.take()).toEqual([]);
      await show(value, more);
      expect(provider.take()).toEqual(["heater.safe_state()", "pump.safe_state()"]);
    },
  );

  it("is raised when its device is lost, and again when the value turns out too high", async () => {
    const { runtime, alarm, setLost, provider } = await start([{ ...HOT, action: "stop" }]);
    await setLost("probe", true);
    expect(runtime.alarms.acknowledge("hot").message).toMatch(/UNAVAILABLE, so its value is not/);
    provider.show("probe", "temp", 60);
    await setLost("probe", false);
    expect(alarm()).toMatchObject({ active: true, acknowledged: false });
    expect(runtime.safety().latch.reason).toBe("the alarm hot: p/probe/temp is 60, above 45");
  });

  it("does not restart its delay for a flickering sensor", async () => {
    const { show, provider } = await start([{ ...HOT, for_ms: 500, action: "safe" }]);
    for (let count = 0; count < 4; count++) {
      await show(50, { quality: "FAULT" });
      await show(50);
    }
    expect(provider.take()).toContain("heater.safe_state()");
  });

  it("is not raised by a stall of the runtime", async () => {
    const { clock, changes } = await start([HOT]);
    clock.stall(900);
    await clock.pass(1000);
    expect(changes()).toEqual([]);
  });
});

it("fires on a value, and on bad quality", async () => {
  const { provider, show, changes } = await start([
    { id: "open", signal: "p/probe/door", equals: "true" },
    { id: "dead", signal: "p/probe/temp", bad_quality: true, for_ms: 200, action: "safe" },
  ]);
  provider.show("probe", "door", true);
  await show(20, { quality: "FAULT" }, 200);
  expect([changes(), provider.take()]).toEqual([["open raised"], []]);
  await show(20, { quality: "FAULT" });
  expect(provider.take()).toHaveLength(2);
  await show(20);
  expect(changes()).toEqual(["open raised", "dead raised", "dead cleared"]);
});

it("holds what it made safe until it has cleared and been acknowledged", async () => {
  const { runtime, provider, show, call } = await start([
    { ...HOT, action: "safe", devices: ["p/heater"] },
  ]);
  const asScript = (device: string) => call(device, "set", { rpm: 1 }, { source: "script" });
  await show(50);
  expect(provider.take()).toEqual(["heater.safe_state()"]);
  expect([await asScript("heater"), await asScript("pump")]).toEqual(["ALARM_HOLDS", "ok"]);
  expect(await call("heater", "set", { rpm: 0 })).toBe("ok");
  runtime.alarms.acknowledge("hot");
  expect(await asScript("heater")).toBe("ALARM_HOLDS");
  await show(20);
  expect(await asScript("heater")).toBe("ok");
});

it.each(["at the start", "later"])("has a signal polled that no hint names, %s", async (when) => {
  const provider = new ScriptedProvider({ probe: { ...DEVICES.probe, hints: { door: 10 } } });
  provider.handlers.readSignals = ({ deviceId, signalIds }) => ({
    deviceId,
    values: signalIds.map((id) => provider.readings.probe[id]),
  });
  const { show, reload, changes } = await start(when === "later" ? [] : [HOT], {}, provider);
  await reload([HOT]);
  await show(20, {}, 1000);
  expect(changes()).toEqual([]);
  await show(50);
  expect(changes()).toEqual(["hot raised"]);
});

describe("an alarm's calls", () => {
  const cool = { device_handle: "p/pump", function_name: "set", args: { rpm: 5 } };
  const alarms = [{ ...HOT, action: "safe", devices: ["p/heater"], calls: [cool] }];

  it("follow the safe state once, in any mode, and their devices are held too", async () => {
    const { runtime, show, provider } = await start(alarms, modes());
    provider.take();
    await show(50, {}, 1000);
    expect(provider.take()).toEqual(["heater.safe_state()", "pump.safe_state()", "pump.set(5)"]);
    await runtime.setMode("MANUAL");
    const undo = runtime.call("p/pump", "set", { rpm: 0 }, { source: "script" });
    await expect(undo).rejects.toMatchObject({ code: "ALARM_HOLDS" });
  });

  it("are refused during a stop, which raises an alarm of its own", async () => {
    const { runtime, show, provider, alarm } = await start(alarms);
    await runtime.emergencyStop();
    provider.take();
    await show(50, {}, 1000);
    expect(provider.take()).toEqual(["heater.safe_state()", "pump.safe_state()"]);
    expect(alarm("alarm.hot.calls").message).toContain("the emergency stop is engaged");
  });

  it("are checked at the start", async () => {
    const misspelt = [{ ...alarms[0], calls: [{ ...cool, function_name: "sett" }] }];
    await expect(start(misspelt)).rejects.toThrow(/alarms\[0\]\.calls\[0\]: .*"sett"/);
    await expect(start([{ ...HOT, calls: [cool] }])).rejects.toThrow("needs action: safe");
  });
});

it("raises a stop, FAULT and a failing recording by itself", async () => {
  const { runtime, machine, alarm } = await start([], modes());
  await runtime.emergencyStop({ reason: "smoke" });
  machine.events.emit("recording_change", { file: "a.mcap", failing: true, reason: "ENOSPC" });
  expect(runtime.alarms.list().map(({ id, message }) => [id, message])).toEqual([
    ["machine.stop", "the emergency stop is engaged: smoke"],
    ["machine.fault", "the mode is FAULT: emergency stop"],
    ["machine.recording", "a.mcap is not being written: ENOSPC"],
  ]);
  await runtime.clearEmergencyStop();
  await runtime.setMode("MANUAL");
  machine.events.emit("recording_change", { file: "a.mcap", failing: false, reason: "" });
  expect(alarm("machine.stop")).toMatchObject({ active: false, acknowledged: false });
  for (const { id } of runtime.alarms.list()) runtime.alarms.acknowledge(id);
  expect(runtime.alarms.list()).toEqual([]);
});

it("takes a program's own alarms, once each and within a bound", async () => {
  const { runtime, changes } = await start([HOT]);
  const { alarms } = runtime;
  alarms.raise("feed", "empty");
  alarms.raise("feed", "still empty");
  expect(alarms.acknowledge("feed")).toMatchObject({ active: false, message: "empty" });
  expect(changes()).toEqual(["feed raised", "feed acknowledged"]);
  expect(() => alarms.acknowledge("hto")).toThrow('there is no alarm "hto"; did you mean "hot"?');
  expect(() => alarms.clear("hot")).toThrow(/belongs to the runtime file/);
  expect(() => alarms.raise("machine.stop", "")).toThrow(/an alarm's id is/);
  for (let count = 0; count < 256; count++) alarms.raise(`a${count}`, "");
  expect(() => alarms.raise("more", "")).toThrow(/256 others/);
});

it("keeps unchanged alarms through a new config, and changes nothing for a bad one", async () => {
  const warm = { ...HOT, id: "warm", above: 30 };
  const { runtime, alarm, show, reload, changes } = await start([HOT, warm]);
  await show(50);
  await expect(reload([{ ...HOT, signal: "p/probe/tmp" }])).rejects.toThrow(/did you mean "temp"/);
  await reload([HOT, { ...warm, above: 60 }]);
  expect(changes()).toEqual(["hot raised", "warm raised", "warm cleared"]);
  await reload([]);
  expect(alarm()).toMatchObject({ active: false, acknowledged: false });
  runtime.alarms.acknowledge("hot");
  expect(alarm()).toBeUndefined();
});

it("restores what nobody acknowledged, with its hold, and passes over the rest", async () => {
  const section = [{ ...HOT, action: "safe" }];
  const first = await start([...section, { ...HOT, id: "gone" }]);
  await first.show(50);
  first.runtime.alarms.raise("feed", "empty");
  const { alarms } = JSON.parse(JSON.stringify(first.runtime.services.signals.snapshot()));
  const { runtime, reload, call } = await start(section);
  await reload(section, { alarms: [null, { id: 3 }, ...alarms] });
  expect(runtime.alarms.list()).toMatchObject([
    { id: "hot", active: false, acknowledged: false, message: "p/probe/temp is 50, above 45" },
    { id: "feed", active: true, acknowledged: false },
  ]);
  expect(await call("heater", "set", { rpm: 1 }, { source: "script" })).toBe("ALARM_HOLDS");
});

describe("the config", () => {
  it.each([
    [{ signal: "q/probe/temp" }, 'alarms[0].signal: there is no provider "q"'],
    [{ signal: "p/prob/temp" }, 'there is no device p/prob; did you mean "p/probe"?'],
    [{ signal: "p/probe/door" }, "alarms[0].above: needs a number"],
    [{ above: undefined, equals: "hot" }, "is of type double, and is never"],
    [{ action: "safe", devices: ["p/heatr"] }, "alarms[0].devices[0]: there is no device"],
    [{ action: "safe", devices: ["p/probe"] }, "p/probe has no safe state"],
    [{ above: undefined }, "expected one cause"],
    [{ bad_quality: true }, "expected one cause"],
    [{ below: 50 }, "could never clear"],
    [{ below: 44, hysteresis: 1 }, "less than half the distance"],
    [{ devices: ["p/heater"] }, "needs action: safe"],
    [{ acton: "stop" }, 'unknown key; did you mean "action"?'],
  ])("is refused with %j", async (change, message) => {
    await expect(start([{ ...HOT, ...change }])).rejects.toMatchObject({
      code: "CONFIG_INVALID",
      message: expect.stringContaining(message),
    });
  });

  it("is refused with a misspelt or misplaced section", async () => {
    await expect(loadConfig({ alarm: [HOT] })).rejects.toThrow(/did you mean "alarms"/);
    await expect(loadConfig({ automation: { alarms: [] } })).rejects.toThrow(/at the top level/);
  });

  it("has its line named for a signal that is not there", async () => {
    const text =
      "providers: [{ id: p, builtin: sim }]\nalarms:\n  - id: a\n    signal: p/probe/t\n    above: 1";
    const { config } = await loadConfig(join(tempFolder({ "m.yaml": text }), "m.yaml"));
    const { runtime } = await start([]);
    await expect(runtime.services.signals.prepare(config, runtime.devices())).rejects.toThrow(
      /m\.yaml:4:13: alarms\[0\]\.signal: p\/probe has no signal "t"; it has temp, door/,
    );
  });
});
