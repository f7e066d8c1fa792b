import { describe, expect, it } from "vitest";
import { codeOf, modes, POLL_MS, startRig } from "../../app/testing/rig.js";
import { ScriptedProvider } from "../../app/testing/scripted-provider.js";
import { loadConfig } from "../../model/config/load-config.js";

const probe = { functions: ["identify"], signals: { temp: 20, door: false } };
const COVERED = { probe, heater: { functions: ["set", "label", "safe_state"] } };
const UNCOVERED = { probe, heater: { functions: ["set"] } };
const OUTPUT = { device_handle: "p/heater", function_name: "set", arg: "rpm", max: 100 };
const HEAT = { id: "heat", input: "p/probe/temp", output: OUTPUT, pid: { kp: 2 }, setpoint: 30 };
const WITH_SAFE_VALUE = { output: { ...OUTPUT, safe: 1 } };
const INNER_SETPOINT = {
  device_handle: "regulators/heat",
  function_name: "set_setpoint",
  arg: "value",
  min: 0,
  max: 60,
};
const OUTER = { ...HEAT, id: "outer", output: INNER_SETPOINT, setpoint: 40 };
const SAFE = "heater.safe_state()";

async function start(change = {}, config = {}, devices = COVERED) {
  const rig = await startRig(devices, { regulators: [{ ...HEAT, ...change }], ...config });
  const { runtime, provider, clock } = rig;
  await clock.pass(0);
  const read = (id: string) => runtime.state.signal("regulators/heat", id)?.value;
  return {
    ...rig,
    first: [...rig.atStart, ...provider.take()].filter((call) => call !== SAFE),
    read,
    ask: (name: string, args = {}) => runtime.call("regulators/heat", name, args),
    active: () => runtime.alarms.list().flatMap(({ id, active }) => (active ? id : [])),
    /** The calls that the device gets meanwhile, and since this was last asked. */
    async show(value: number, more = {}, ms = POLL_MS) {
      provider.show("probe", "temp", value, more);
      await clock.pass(ms);
      return provider.take();
    },
    async reload(regulators: object[], snapshot?: object) {
      const { config } = await loadConfig({ regulators });
      (await runtime.services.signals.prepare(config, runtime.devices()))(snapshot);
    },
  };
}

it("follows the closed form of a step on a first-order plant", async () => {
  // With ki = kp / lag, the loop is of first order too, with the lag / (gain * kp) of 10 s.
  const [gain, lagS, kp] = [0.5, 40, 8];
  const provider = new ScriptedProvider(COVERED);
  const { clock, ask, read } = await start(
    { pid: { kp, ki: kp / lagS }, setpoint: 20 },
    {},
    provider,
  );
  await ask("set_setpoint", { value: 30 });
  let [rise, power] = [0, 0];
  for (let step = 0; step < 900; step++) {
    provider.show("probe", "temp", 20 + rise);
    await clock.pass(POLL_MS);
    expect(Math.abs(rise - 10 * (1 - Math.exp(-step / 100)))).toBeLessThan(0.03);
    power = Number(/\((.*)\)/.exec(provider.take().at(-1))?.[1] ?? power);
    rise = gain * power + (rise - gain * power) * Math.exp(-POLL_MS / 1000 / lagS);
  }
  expect(read("output")).toBeCloseTo(10 / gain, 1);
});

it("calls as a script, when its output changes and every 5 s, no sooner than its interval", async () => {
  const { first, show, eventsOf, read } = await start({ interval_ms: 1000 });
  expect([first, read("state")]).toEqual([["heater.set(20)"], "regulating"]);
  expect(await show(25, {}, 900)).toEqual([]);
  expect(await show(25, {}, 5000)).toEqual(["heater.set(10)"]);
  expect(await show(25)).toEqual(["heater.set(10)"]);
  expect(eventsOf("call").at(-1)).toMatchObject({ source: "script", caller: "regulators/heat" });
});

it("is driven by its functions, which refuse what makes no sense", async () => {
  const { first, ask, read, show } = await start({ setpoint: undefined, max_setpoint: 50 });
  expect([first, read("state")]).toEqual([[], "off"]);
  expect(await codeOf(ask("enable"))).toBe("FAILED_PRECONDITION");
  for (const value of [51, NaN, -Infinity])
    await expect(ask("set_setpoint", { value })).rejects.toThrow();
  await expect(ask("set_gains", { kp: -1 })).rejects.toThrow();
  await ask("set_setpoint", { value: 25 });
  await ask("set_gains", { kp: 3 });
  expect(await codeOf(ask("enable", { output: 101 }))).toBe("OUT_OF_RANGE");
  await ask("enable");
  expect(await show(20)).toEqual(["heater.set(15)"]);
  await ask("disable");
  expect([await show(0), read("enabled"), read("output"), read("kp")]).toEqual([
    [SAFE],
    false,
    0,
    3,
  ]);
});

describe.each([
  ["a safe state", {}, {}, COVERED, SAFE],
  ["a safe value", WITH_SAFE_VALUE, {}, UNCOVERED, "heater.set(1)"],
  [
    "a call of the config",
    {},
    { safety: { safe_state: { zero_is_safe: true } } },
    UNCOVERED,
    "heater.set(0)",
  ],
])("an output with %s", (_, change, config, devices, safeCall) => {
  it.each([
    [20, { quality: "STALE" }],
    [20, { quality: "FAULT" }],
    [NaN, {}],
  ])("is safe while the input is %d %j", async (value, more) => {
    const { show, read, active } = await start(change, config, devices);
    expect([await show(value, more, 5000), active()]).toEqual([[safeCall], []]);
    expect([await show(value, more), active()]).toEqual([[], ["regulator.heat"]]);
    expect(read("reason")).toMatch(/^p\/probe\/temp is (STALE|FAULT)$/);
    expect([await show(20), active()]).toEqual([["heater.set(20)"], []]);
  });

  it.each([
    ["a stop", (runtime) => runtime.emergencyStop().then(() => runtime.clearEmergencyStop())],
    ["its device's safe state", (runtime) => runtime.makeSafe("p/heater")],
    ["its own", (runtime) => runtime.call("regulators/heat", "safe_state")],
    ["FAULT", (runtime) => runtime.setMode("FAULT")],
    ["IDLE", (runtime) => runtime.setMode("IDLE")],
  ])("is made safe by %s, and stays off", async (_, act) => {
    const { runtime, first, show, read, ask } = await start(
      change,
      { ...config, ...modes() },
      devices,
    );
    expect([first.filter((call) => call !== safeCall), read("reason")]).toEqual([
      [],
      "the mode is IDLE",
    ]);
    await runtime.setMode("MANUAL");
    expect(await show(20)).toEqual(["heater.set(20)"]);
    await act(runtime);
    await runtime.setMode("MANUAL");
    expect([...new Set(await show(10, {}, 10_000)), read("state")]).toEqual([safeCall, "off"]);
    await ask("enable");
    expect(await show(10)).toEqual(["heater.set(40)"]);
  });

  it("is made safe by the shutdown, which leaves the snapshot as it was", async () => {
    const { runtime, provider } = await start(change, config, devices);
    await runtime.stop();
    expect([provider.take(), runtime.safety().shutdown.achieved]).toEqual([[safeCall], true]);
    expect(runtime.services.signals.snapshot().regulators[0].settings.enabled).toBe(true);
  });

  it("gets no call that was still waiting when it was made safe", async () => {
    const { runtime, provider, show, call } = await start(change, config, devices);
    provider.holding.add("identify");
    for (let count = 0; count < 20; count++) await show(20);
    void call("probe", "identify");
    expect(await show(10)).toEqual(["probe.identify()"]);
    const madeSafe = runtime.makeSafe("regulators/heat");
    provider.finish();
    await madeSafe;
    expect(await show(5, {}, 1000)).toEqual([safeCall]);
  });

  it("waits for re-arming after a loss, and then goes on", async () => {
    const { runtime, show, setLost, read } = await start(change, config, devices);
    await setLost("heater", true);
    await setLost("heater", false);
    expect(new Set(await show(10, {}, 1000))).toEqual(new Set([safeCall]));
    expect(read("reason")).toBe("p/heater was lost, and awaits re-arming");
    runtime.rearm();
    expect(await show(10)).toEqual(["heater.set(40)"]);
  });
});

it("sends no safe value after the device's own safe state", async () => {
  const { runtime, show } = await start(WITH_SAFE_VALUE);
  await runtime.emergencyStop();
  expect(await show(10, {}, 60_000)).toEqual([SAFE]);
});

it("tries again when the stop that it relied on was not confirmed", async () => {
  const { runtime, provider, show, active } = await start();
  provider.failing.set("safe_state", "INTERNAL");
  await runtime.emergencyStop();
  expect(active()).toContain("regulator.heat.output");
  provider.failing.clear();
  expect([await show(10, {}, 60_000), active()]).toEqual([[SAFE, SAFE], ["machine.stop"]]);
});

it("leaves the last word to a hook into IDLE", async () => {
  const calls = [{ device_handle: "p/heater", function_name: "set", args: { rpm: 3 } }];
  const hooks = { before_transition: [{ to: "IDLE", fail_on_error: true, calls }] };
  const { runtime, show } = await start(
    WITH_SAFE_VALUE,
    modes({ mode_transition_hooks: hooks }),
    UNCOVERED,
  );
  await runtime.setMode("MANUAL");
  await show(20);
  await runtime.setMode("IDLE");
  expect(await show(20)).toEqual(["heater.set(1)", "heater.set(3)"]);
});

it("is never on without being enabled, whatever comes in whatever order", async () => {
  const { runtime, provider, clock, ask, read, setLost } = await start({}, modes());
  let seed = 1;
  const pick = (count: number) => (seed = (seed * 48_271) % 2_147_483_647) % count;
  const acts = [
    ...Array(4).fill(() => ask("enable")),
    ...Array(3).fill(() => runtime.setMode("MANUAL")),
    ...Array(3).fill(() => runtime.clearEmergencyStop()),
    ...Array(3).fill(() => provider.show("probe", "temp", pick(25))),
    ...Array(2).fill(() => setLost("heater", false).then(() => runtime.rearm())),
    () => provider.show("probe", "temp", 0, { quality: "FAULT" }),
    () => setLost("heater", true),
    () => ask("disable"),
    () => runtime.makeSafe("p/heater"),
    () => runtime.emergencyStop(),
    () => runtime.setMode(["IDLE", "FAULT"][pick(2)]),
  ];
  let [last, roundsOn] = [SAFE, 0];
  for (let round = 0; round < 1000; round++) {
    const burst = Array.from({ length: 1 + pick(3) }, async () => acts[pick(acts.length)]());
    await Promise.allSettled(burst);
    await clock.pass(POLL_MS);
    last = provider.take().at(-1) ?? last;
    expect(last !== SAFE, `round ${round}`).toBe(read("state") === "regulating");
    if (last === SAFE) continue;
    roundsOn++;
    expect([runtime.mode, runtime.safety().latch, read("enabled")]).toEqual([
      "MANUAL",
      undefined,
      true,
    ]);
  }
  expect(roundsOn).toBeGreaterThan(50);
});

it("stays off after a safe state that came while it was waiting", async () => {
  const { runtime, show, setLost } = await start();
  await setLost("heater", true);
  await runtime.makeSafe("p/heater");
  await setLost("heater", false);
  runtime.rearm();
  expect(new Set(await show(10, {}, 1000))).toEqual(new Set([SAFE]));
});

it("is switched off by an alarm, and even if enabled again, waits until that is dealt with", async () => {
  const alarms = [{ id: "hot", signal: "p/probe/temp", above: 25, action: "safe" }];
  const { runtime, show, ask, read } = await start({}, { alarms });
  expect((await show(26)).at(-1)).toBe(SAFE);
  expect([await show(20, {}, 1000), read("reason")]).toEqual([
    [],
    "it was made safe, as the alarm hot was raised",
  ]);
  await ask("enable");
  expect([await show(20), read("reason")]).toEqual([[], "the alarm hot holds it"]);
  runtime.alarms.acknowledge("hot");
  expect(await show(20)).toEqual(["heater.set(20)"]);
});

it("hands a safe output to whoever leases it, and stays off if the lease expires", async () => {
  const { runtime, show, call, read } = await start();
  const lease = () => runtime.leases.acquire("p/heater", { holder: "me", durationMs: 500 }).token;
  const token = lease();
  await call("heater", "set", { rpm: 7 }, { lease: token });
  expect(await show(20, { quality: "FAULT" })).toEqual([SAFE, "heater.set(7)"]);
  await show(20);
  runtime.leases.release(token);
  expect(await show(20)).toEqual(["heater.set(20)"]);
  lease();
  expect([await show(20, {}, 1000), read("state")]).toEqual([[SAFE, SAFE], "off"]);
});

it("gives up after three failed calls, and keeps trying to make its output safe", async () => {
  const { provider, show, active, read } = await start();
  provider.failing.set("set", "INTERNAL").set("safe_state", "INTERNAL");
  expect(await show(10, {}, 500)).toEqual([...Array(3).fill("heater.set(40)"), SAFE]);
  expect(active()).toEqual(["regulator.heat", "regulator.heat.output"]);
  provider.failing.clear();
  expect([await show(10, {}, 60_000), read("state")]).toEqual([[SAFE], "off"]);
  expect(active()).toEqual(["regulator.heat"]);
});

it("neither pauses nor winds up over a stall of the runtime", async () => {
  const { clock, show } = await start({ pid: { kp: 0, ki: 1 } });
  clock.stall(900);
  expect(await show(20)).toEqual(["heater.set(4)"]);
});

it("drives another regulator, and may be followed by a derived signal that feeds it", async () => {
  const derived = [
    { id: "temp", from: "p/probe/temp", expression: "value" },
    { id: "watts", from: "regulators/heat/output", expression: "value * 3" },
  ];
  const inner = { ...HEAT, input: "derived/values/temp" };
  const { runtime, first, show } = await start({}, { derived, regulators: [OUTER, inner] });
  expect(first).toEqual(["heater.set(40)"]);
  expect(runtime.state.signal("derived/values", "watts").value).toBe(120);
  await runtime.makeSafe("regulators/outer");
  expect(await show(20)).toEqual([SAFE]);
});

it("keeps trying to make another regulator safe, until that has confirmed it", async () => {
  const { runtime, provider, show, active } = await start({}, { regulators: [OUTER, HEAT] });
  provider.failing.set("safe_state", "INTERNAL");
  await runtime.makeSafe("regulators/outer");
  expect(active().sort()).toEqual(["regulator.heat.output", "regulator.outer.output"]);
  provider.failing.clear();
  expect([await show(20, {}, 60_000), active()]).toEqual([[SAFE, SAFE], []]);
});

describe("a new config", () => {
  const PI = { ...HEAT, pid: { kp: 2, ki: 1 } };

  it("keeps what was set at run time, except where the config itself has changed", async () => {
    const { show, ask, read, reload } = await start(PI);
    await ask("set_setpoint", { value: 25 });
    await ask("set_gains", { ki: 2 });
    await show(20, {}, 1000);
    const before = read("output");
    await reload([{ ...PI, pid: { kp: 6, ki: 1 } }]);
    expect(await show(20)).not.toContain(SAFE);
    expect(["setpoint", "kp", "ki"].map(read)).toEqual([25, 6, 2]);
    expect(read("output")).toBeCloseTo(before + 1);
  });

  it("makes the output of a removed one safe, and does not switch a rewired one on", async () => {
    const { runtime, show, ask, read, reload } = await start();
    await reload([]);
    expect([await show(20), runtime.device("regulators/heat")]).toEqual([[SAFE], undefined]);
    await reload([HEAT]);
    expect(await show(20)).toEqual(["heater.set(20)"]);
    await reload([{ ...HEAT, output: { ...OUTPUT, max: 15 } }]);
    expect(await show(20)).toEqual([SAFE, "heater.set(15)"]);
    await ask("disable");
    await reload([HEAT]);
    expect([await show(20), read("enabled")]).toEqual([[SAFE], false]);
  });

  it("takes a snapshot's settings and integral, but is not enabled by it during a stop", async () => {
    const first = await start(PI);
    let changes = 0;
    first.runtime.services.signals.onChange = () => changes++;
    for (const value of [20, 20])
      await first.show(20, {}, 1000).then(() => first.ask("set_setpoint", { value }));
    const saved = JSON.parse(JSON.stringify(first.runtime.services.signals.snapshot()));
    expect(changes).toBe(1);
    const { runtime, show, reload, read } = await start({}, { regulators: [] });
    await reload([PI], { regulators: [7, ...saved.regulators] });
    expect(await show(20)).toEqual(["heater.set(10)"]);
    await runtime.emergencyStop();
    await reload([PI], saved);
    await runtime.clearEmergencyStop();
    expect([await show(20), read("enabled")]).toEqual([[SAFE], false]);
  });
});

it.each([
  [{ input: "p/probe/tmp" }, 'regulators[0].input: p/probe has no signal "tmp"'],
  [{ input: "p/probe/door" }, "needs a number"],
  [{ output: { ...OUTPUT, device_handle: "p/heatr" } }, "output.device_handle: there is no device"],
  [{ output: { ...OUTPUT, function_name: "sett" } }, 'did you mean "set"?'],
  [{ output: { ...OUTPUT, arg: "rmp" } }, 'output.arg: set has no argument "rmp"'],
  [{ output: { ...OUTPUT, function_name: "label", arg: "text" } }, "is of type string"],
  [{ output: { ...OUTPUT, min: -1 } }, "rpm"],
  [{ output: { ...OUTPUT, min: 100 } }, "expected less than max"],
  [{ output: { ...OUTPUT, safe: "off" } }, "output.safe"],
  [{ output: { ...OUTPUT, mx: 5 } }, 'did you mean "max"?'],
  [{ output: { ...OUTPUT, device_handle: "regulators/heat" } }, "listed after it"],
  [{ on_off: { band: 1 } }, "expected either pid or on_off"],
  [{ pid: { kp: -1 } }, "use acting: reverse"],
  [{ max_setpoint: 25 }, "within min_setpoint and max_setpoint"],
])("refuses %j", async (change, message) => {
  await expect(start(change)).rejects.toMatchObject({
    code: "CONFIG_INVALID",
    message: expect.stringContaining(message),
  });
});

it("refuses an output that nothing makes safe, or that has a regulator already", async () => {
  await expect(start({}, {}, UNCOVERED)).rejects.toThrow("nothing makes p/heater set safe");
  await expect(start({}, { regulators: [HEAT, { ...HEAT, id: "b" }] })).rejects.toThrow(
    "heat already drives",
  );
});
