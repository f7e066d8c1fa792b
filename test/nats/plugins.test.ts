import { expect, it } from "vitest";
import { counterparts, PLUGIN, tap, usePymodbus } from "../instruments/modbus-support.js";
import { fakeProvider } from "../support/fake.js";
import { outcome, setSpeed } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { bridge, cable, control, natsServer, server } from "./rig.js";

describeWith([natsServer], "what a bridge's own safe calls leave uncovered", () => {
  const motor = (tags = {}, more = []) =>
    fakeProvider("p", { devices: [{ id: "motor", tags, functions: ["set_speed", ...more] }] });

  it("is reported by the runtime", async () => {
    const [{ url }, fake] = [await server(), motor({}, ["start"])];
    await bridge(url, fake, { safety: { safe_state: { setpoints: [setSpeed("p/motor", 0)] } } });
    const { runtime } = await control(url);
    fake.forget();
    const { uncovered } = await runtime.emergencyStop();
    expect(uncovered).toEqual([{ handle: "far/motor", functions: ["start"] }]);
    expect(fake.ran()).toEqual(["motor.set_speed(0)"]);
  });

  it("includes a call of the bridge's file that cannot run", async () => {
    const [{ url }, fake] = [await server(), motor({}, ["safe_state"])];
    await bridge(url, fake, { safety: { safe_state: { hooks: [setSpeed("p/motor", -1)] } } });
    const { runtime } = await control(url);
    expect(await runtime.emergencyStop()).toMatchObject({
      achieved: false,
      actions: [{ failure: { code: "OUT_OF_RANGE" } }],
    });
  });
});

describeWith([natsServer, ...counterparts], "a Modbus instrument behind a bridge", () => {
  const unit = usePymodbus();

  it("has its safe values, its coverage and its heartbeat, and needs re-arming after a loss", async () => {
    const [{ url, port }, line] = [await server(), await tap(unit, "tcp")];
    const oven = {
      id: "oven",
      heartbeat: { holding: 20, interval_ms: 20 },
      outputs: { heater: { coil: 0, safe: false }, fan: { coil: 1 }, valve: { coil: 2 } },
    };
    const config = { tcp: line.tcp, timeout_ms: 10_000, devices: [oven] };
    const fanOff = { device_handle: "p/oven", function_name: "set_fan", args: { value: false } };
    await bridge(url, { entry: { id: "p", plugin: PLUGIN, config } } as never, {
      safety: { safe_state: { hooks: [fanOff] } },
    });
    const beats = () => line.writes().filter(({ address }) => address === 20).length;
    expect(beats()).toBe(0);

    const link = await cable(port);
    const { runtime } = await control(link.url);
    const switchOn = (name: string, options = {}) =>
      outcome(runtime.call("far/oven", `set_${name}`, { value: true }, options));
    expect(runtime.safety().uncovered).toEqual([{ handle: "far/oven", functions: ["set_valve"] }]);
    await expect.poll(beats).toBeGreaterThan(2);
    for (const name of ["heater", "fan", "valve"]) await switchOn(name);
    expect(await unit.read("0", 0, 3)).toEqual([1, 1, 1]);

    link.hold();
    await expect.poll(() => unit.read("0", 0, 3)).toEqual([0, 0, 1]);
    const beatsAtLoss = beats();
    await expect.poll(() => runtime.state.device("far/oven").available).toBe(false);
    await unit.read("0", 0, 3);
    expect(beats()).toBe(beatsAtLoss);

    link.mend();
    await expect.poll(beats).toBeGreaterThan(beatsAtLoss);
    await expect.poll(() => switchOn("heater", { source: "script" })).toBe("DEVICE_DISARMED");
    await expect.poll(() => (runtime.rearm(), switchOn("heater", { source: "script" }))).toBe("ok");
  });
});
