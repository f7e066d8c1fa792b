import { join } from "node:path";
import { startRuntime } from "bowler-sdk";
import { parseMap, ReferenceTarget, VloopClient } from "bowler-sdk/vloop";
import { describe, expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { component, exampleMap, OVEN_PRESET, ovenMap, spawnTarget } from "./support.js";

async function run(vloop, { dataDir = tempFolder(), log = [] } = {}) {
  const runtime = await startRuntime({
    config: { providers: [{ id: "v", vloop }], polling: { interval_ms: 100 } },
    dataDir,
    log: ({ message }) => log.push(message),
  });
  onTestFinished(() => runtime.stop());
  return runtime;
}

/** A target with the real one's faults, whose memory a provider can be pointed at. */
async function oven(files = {}) {
  const folder = tempFolder({
    "start.yaml": OVEN_PRESET,
    "safe.yaml": "oven.heater.on: false",
    ...files,
  });
  const memory = join(folder, "memory");
  const start = async (text = ovenMap()) => {
    const target = await ReferenceTarget.start({ map: parseMap(text), memory, quirks: true });
    onTestFinished(() => target.stop());
    return target;
  };
  const presets = { preset: join(folder, "start.yaml"), safe_preset: join(folder, "safe.yaml") };
  return { folder, memory, presets, start, target: await start() };
}

describe("a simulated vloop target", () => {
  it("is tuned through the runtime", async () => {
    const runtime = await run({ simulate: exampleMap });
    const kp = () => runtime.state.signal("v/root.current_loop", "kp");
    expect(kp()).toMatchObject({ value: 0.5, quality: "OK", metadata: { status: "active" } });
    const { results } = await runtime.call("v/root.current_loop", "set_kp", { value: 0.8 });
    expect(results).toEqual({ status: "accepted" });
    expect(kp()).toMatchObject({ value: 0.8, metadata: { status: "accepted" } });
    expect(runtime.safety().uncovered.map(({ handle }) => handle)).toContain("v/root.current_loop");
  });

  it("does not outlive a provider that is killed", async () => {
    const dataDir = tempFolder();
    const runtime = await run({ simulate: exampleMap }, { dataDir });
    const memory = join(dataDir, "providers/v/simulated-target.mem");
    const takeItsPlace = () =>
      ReferenceTarget.start({ map: parseMap(ovenMap()), memory }).then(
        (target) => target.stop().then(() => "gone"),
        ({ code }) => code,
      );
    expect(await takeItsPlace()).toBe("SECOND_TARGET");
    process.kill(runtime.providers()[0].pid, "SIGKILL");
    await expect.poll(takeItsPlace).toBe("gone");
  });

  it("fails the start with the place of a fault in its map", async () => {
    const map = join(tempFolder({ map: ovenMap().replace("UInt8", "Byte") }), "map");
    await expect(run({ simulate: map })).rejects.toMatchObject({
      code: "INVALID_MAP",
      message: expect.stringContaining("[1].components[1].parameters[2].type"),
    });
  });
});

describe("a vloop provider", () => {
  it("carries every kind of value, and refuses what the target would mangle", async () => {
    const { memory, target } = await oven();
    const runtime = await run({ memory });
    expect(runtime.state.signal("v/oven.heater", "on")).toMatchObject({
      value: undefined,
      metadata: { status: "unset" },
    });

    const probe = { serial: 2n ** 64n - 1n, trim: "[-128, 127]", samples: 0 };
    expect((await runtime.call("v/oven.probe", "configure", probe)).results.status).toBe("active");
    expect([target.active("oven.probe.serial"), target.active("oven.probe.trim")]).toEqual([
      2n ** 64n - 1n,
      [-128, 127],
    ]);
    expect(runtime.state.signal("v/oven.probe", "trim")).toMatchObject({
      value: "[-128,127]",
      metadata: { media_type: "application/json" },
    });
    for (const value of [0.1, 0.7]) await runtime.call("v/oven.heater", "set_duty", { value });
    expect(target.pending("oven.heater.duty")).toBe(Math.fround(0.7));

    for (const [device, name, args] of [
      ["probe", "set_samples", { value: 256 }],
      ["probe", "set_trim", { value: "[1,2,3]" }],
      ["probe", "set_trim", { value: "[1,200]" }],
      ["probe", "configure", { samples: 5, trim: "[1," }],
      ["probe", "configure", {}],
      ["heater", "set_profile", { value: "grill" }],
    ]) {
      await expect(runtime.call(`v/oven.${device}`, name, args)).rejects.toHaveProperty("code");
    }
    expect([target.active("oven.probe.samples"), target.active("oven.probe.trim")]).toEqual([
      0,
      [-128, 127],
    ]);
    await expect(VloopClient.connect({ memory })).rejects.toMatchObject({ code: "SECOND_WRITER" });
  });

  it("applies the preset once a restarted target is re-armed, never while stopped, and the safe one on a stop", async () => {
    const { memory, presets, start, target } = await oven();
    const log = [];
    const runtime = await run({ memory, ...presets }, { log });
    await expect.poll(() => target.isConfigured).toBe(true);
    expect(target.active("oven.heater.on")).toBe(true);

    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, uncovered: [] });
    expect(target.active("oven.heater.on")).toBe(false);

    await target.stop();
    const whileStopped = await start();
    await expect.poll(() => log.join("\n")).toContain("was not set up in full");
    await runtime.clearEmergencyStop();
    await runtime.call("v/oven.probe", "set_samples", { value: 1 });
    expect(whileStopped.pending("oven.heater.duty")).toBeUndefined();

    await whileStopped.stop();
    const fan = component("fan", "Fan", [
      { name: "constructor", type: "Int16" },
      { name: "rpm", type: "Int16" },
    ]);
    const rebuilt = await start(ovenMap(fan));
    await expect.poll(() => log.join().split("applied when the target is re-armed").length).toBe(3);
    expect(rebuilt.pending("oven.heater.duty")).toBeUndefined();
    expect(runtime.safety().disarmed).toContain("v/oven.heater");
    runtime.rearm();
    await expect.poll(() => rebuilt.active("oven.probe.samples")).toBe(8);
    await runtime.call("v/oven.fan", "configure", { rpm: 900 });
    await runtime.call("v/oven.fan", "set_constructor", { value: 1 });
    expect(rebuilt.active("oven.fan.rpm")).toBe(900);

    expect(rebuilt.active("oven.heater.on")).toBe(true);
    await runtime.stop();
    expect(rebuilt.active("oven.heater.on")).toBe(false);
  });

  it("lets no call that waited for another component undo the safe preset", async () => {
    const { memory, presets, target } = await oven();
    const runtime = await run({ memory, ...presets });
    await expect.poll(() => target.isConfigured).toBe(true);
    const running = outcome(runtime.call("v/oven.probe", "set_samples", { value: 3 }));
    const waiting = outcome(runtime.call("v/oven.heater", "set_on", { value: true }));
    await runtime.call("v/oven.probe", "safe_state");
    await running;
    expect([await waiting, target.active("oven.heater.on")]).toEqual(["MADE_SAFE", false]);
  });

  it("lets no preset undo a call: neither one made at once, nor one from before our restart", async () => {
    const { memory, presets, target } = await oven();
    const entry = { memory, preset: presets.preset };
    const first = await run(entry);
    await first.call("v/oven.probe", "set_samples", { value: 3 });
    await expect.poll(() => target.isConfigured).toBe(true);
    expect(target.active("oven.probe.samples")).toBe(3);
    await first.stop();

    const second = await run(entry);
    await second.call("v/oven.probe", "set_trim", { value: "[0,0]" });
    expect(second.state.signal("v/oven.probe", "samples").value).toBe(3n);
    expect(target.active("oven.probe.samples")).toBe(3);
  });

  it.skipIf(process.platform === "win32")(
    "reports a stalled target, and makes it safe as soon as it answers again",
    async () => {
      const folder = tempFolder({ map: ovenMap(), safe: "oven.heater.on: false" });
      const target = await spawnTarget(folder, "map");
      const files = { memory: join(folder, "memory"), safe_preset: join(folder, "safe") };
      const runtime = await run({ ...files, reply_timeout_ms: 700, probe_interval_ms: 50 });
      await runtime.call("v/oven.heater", "configure", { on: true, duty: 0.5, profile: "bake" });
      const lastOn = () => [...target.console.matchAll(/on=(\w+)/g)].at(-1)?.[1];
      await expect.poll(lastOn).toBe("true");
      target.child.kill("SIGSTOP");
      await expect.poll(() => runtime.state.signal("v/oven.heater", "on").quality).not.toBe("OK");
      expect((await runtime.emergencyStop()).achieved).toBe(false);
      target.child.kill("SIGCONT");
      await expect.poll(lastOn).toBe("false");
    },
  );

  it("does not start with a safe preset that the target would refuse", async () => {
    const { memory, presets } = await oven({ "safe.yaml": "\noven.heater.duty: 0" });
    await expect(run({ memory, ...presets })).rejects.toMatchObject({
      code: "INVALID_PRESET",
      location: { file: presets.safe_preset, line: 2 },
    });
  });
});
