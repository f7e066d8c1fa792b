import { describe, expect, it } from "vitest";
import { POLL_MS, startRig } from "../../app/testing/rig.js";
import { loadConfig } from "../../model/config/load-config.js";

const DEVICES = {
  probe: { functions: [], signals: { mv: 0, open: false } },
  bath: { functions: [], signals: { temp: 25 } },
};
const TABLE = [
  [177, 4],
  [0, 7],
  [-150, 10],
];
const PH = { id: "ph", from: "p/probe/mv", calibration: TABLE, unit: "pH" };

async function start(derived: object[], config = {}) {
  const rig = await startRig(DEVICES, { derived, ...config });
  const { runtime, provider, clock } = rig;
  return {
    ...rig,
    read: (id = "ph") => runtime.state.signal("derived/values", id),
    ask: (name: string, args = {}) =>
      runtime.call("derived/values", name, { signal: "ph", ...args }),
    async show(value: number, more = {}) {
      provider.show("probe", "mv", value, more);
      await clock.pass(POLL_MS);
    },
    async reload(sections: object, snapshot?: object) {
      const { config } = await loadConfig(sections);
      (await runtime.services.signals.prepare(config, runtime.devices()))(snapshot);
    },
  };
}

describe("a calibration", () => {
  it("goes through its points, with straight lines between them", async () => {
    const { runtime, read, show, log } = await start([PH]);
    for (const [raw, ph] of [...TABLE, [88.5, 5.5], [-50, 8]]) {
      await show(raw);
      expect(read()).toMatchObject({ value: ph, quality: "OK", metadata: {} });
    }
    expect(runtime.device("derived/values").signals[0]).toMatchObject({ id: "ph", unit: "pH" });
    expect(log.join()).not.toContain("derived");
  });

  it.each([
    [undefined, [3, 11], "OK"],
    ["clamp", [4, 10], "OK"],
    ["fault", [3, 11], "FAULT"],
  ])("with outside: %s gives %j beyond its ends", async (outside, values, quality) => {
    const { read, show } = await start([{ ...PH, outside }]);
    const metadata = { outside_calibration: outside ?? "extrapolate" };
    for (const [index, raw] of [236, -200].entries()) {
      await show(raw);
      expect(read()).toMatchObject({ value: values[index], quality, metadata });
    }
  });

  it("is changed at run time, whole or a point at a time, and tells of it once each time", async () => {
    const { runtime, read, show, ask } = await start([PH]);
    let changes = 0;
    runtime.services.signals.onChange = () => changes++;
    await show(10);
    await ask("calibrate_point", { value: 7 });
    expect([read().value, read("ph.calibration").value]).toEqual([7, "[[-150,10],[10,7],[177,4]]"]);
    await ask("calibrate", { points: "[[0, 0], [100, 50]]" });
    expect(read().value).toBe(5);
    await ask("reset_calibration");
    await show(0);
    expect([read().value, changes]).toEqual([7, 3]);
  });

  it.each([
    ["calibrate", { points: "177 4" }, /as JSON/],
    ["calibrate", { points: "[[1, 2]]" }, /at least two/],
    ["calibrate", { points: '[[1, 2], [3, "4"]]' }, /point 2 is not two numbers/],
    ["calibrate", { points: "[[1, 2], [1, 3]]" }, /the same reading/],
    ["calibrate_point", { value: 10 }, /right reference/],
    ["calibrate_point", { value: NaN }, /number|NaN/],
    ["calibrate_point", { signal: "pH", value: 7 }, /must be one of ph/],
  ])("is left alone by %s %j", async (name, args, message) => {
    const { read, show, ask } = await start([PH]);
    await show(88.5);
    await expect(ask(name, args)).rejects.toThrow(message);
    expect(read().value).toBe(5.5);
  });

  it("takes no point from a reading that is not OK", async () => {
    const { show, ask } = await start([PH]);
    await show(5, { quality: "STALE" });
    await expect(ask("calibrate_point", { value: 7 })).rejects.toThrow("p/probe/mv is STALE");
  });

  it("outlasts a new config and a restart, unless the config's own table has changed", async () => {
    const first = await start([PH]);
    await first.ask("calibrate", { points: "[[0, 1], [1, 2]]" });
    const alarms = [{ id: "acid", signal: "derived/values/ph", below: 0 }];
    await first.reload({ derived: [PH], alarms });
    await first.reload({ derived: [PH, { ...PH, id: "more" }], alarms });
    expect([first.read().value, first.read("more").value]).toEqual([1, 7]);
    expect(first.eventsOf("alarm_change")).toEqual([]);
    const saved = JSON.parse(JSON.stringify(first.runtime.services.signals.snapshot()));

    const { runtime, read, reload } = await start([]);
    await reload({ derived: [PH] }, saved);
    expect(read().value).toBe(1);
    await reload({ derived: [{ ...PH, calibration: TABLE.slice(1) }] }, saved);
    expect(read().value).toBe(7);
    await reload({});
    expect(runtime.devices().map(({ handle }) => handle)).toEqual(["p/probe", "p/bath"]);
  });
});

describe("an expression", () => {
  const inputs = { ph: "derived/values/ph", t: "p/bath/temp", open: "p/probe/open" };
  const TRUE_PH = { id: "true_ph", inputs, expression: "open ? 0 : 7 + (ph - 7) * 25 / t" };

  it("follows another derived signal, wherever that is listed, in the turn of the read", async () => {
    const { machine, read, show } = await start([TRUE_PH, PH]);
    const seen = [];
    machine.cache.onRead((handle) => handle === "p/probe" && seen.push(read("true_ph").value));
    await show(177);
    expect(seen).toEqual([4]);
  });

  it("has the worst quality of its inputs", async () => {
    const { provider, read, show, setLost } = await start([TRUE_PH, PH]);
    await show(0, { quality: "STALE" });
    expect(read("true_ph")).toMatchObject({ value: 7, quality: "STALE" });
    provider.show("bath", "temp", 25, { quality: "FAULT" });
    await show(0, { quality: "STALE" });
    expect(read("true_ph").quality).toBe("FAULT");
    await setLost("probe", true);
    expect(read("true_ph").quality).toBe("UNAVAILABLE");
  });

  it("turns stale with an input that is no longer read", async () => {
    const { provider, clock, read } = await start([PH]);
    delete provider.readings.probe.mv;
    await clock.pass(5 * POLL_MS);
    expect(read().quality).toBe("STALE");
  });

  it.each([
    ["1 / value", 0],
    ["value / value", 0],
    ["value > 1 ? 1 : 0", NaN],
    ["value & 1", 0.5],
    ["value > 0 ? 'high' : 0", 1],
  ])("%s is FAULT for %d", async (expression, raw) => {
    const { read, show } = await start([{ id: "x", from: "p/probe/mv", expression }]);
    await show(raw);
    expect(read("x").quality).toBe("FAULT");
  });
});

it.each([
  [{ from: "p/probe/mV" }, 'derived[0].from: p/probe has no signal "mV"; did you mean "mv"?'],
  [{ from: "p/probe/open" }, "needs a number"],
  [{ from: "derived/values/ph" }, "it depends on itself: ph needs ph"],
  [
    {
      calibration: [
        [1, 2],
        [1, 3],
      ],
    },
    "two points have the same reading",
  ],
  [{ calibration: [1, 2] }, "expected a point such as [177, 4]"],
  [{ expression: "value" }, "expected either a calibration or an expression"],
  [{ calibration: undefined, expression: "valeu * 2" }, 'did you mean "value"?'],
  [{ calibration: undefined, expression: "value *" }, "derived[0].expression: expected a value"],
  [{ calibration: undefined, expression: "value := 2" }, "with no assignment"],
  [{ calibration: undefined, expression: "2" }, 'it does not use the input "value"'],
])("refuses %j", async (change, message) => {
  await expect(start([{ ...PH, ...change }])).rejects.toMatchObject({
    code: "CONFIG_INVALID",
    message: expect.stringContaining(message),
  });
});

it("refuses a longer circle, and shares its provider id with nobody", async () => {
  const link = (id: string, to: string) => ({ ...PH, id, from: `derived/values/${to}` });
  await expect(start([link("a", "b"), link("b", "a")])).rejects.toThrow("a needs b needs a");
  const providers = [{ id: "derived", builtin: "sim" }];
  await expect(start([PH], { providers })).rejects.toThrow(/which a provider has/);
  await start([], { providers });
  const { runtime } = await start([PH]);
  await expect(runtime.addProvider(providers[0])).rejects.toMatchObject({
    code: "PROVIDER_EXISTS",
  });
});
