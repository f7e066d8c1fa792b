import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { AdppClient, createProvider, streamChannel, toArguments } from "@bowler-sdk/adpp";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { describeWith, samplePath, samples } from "../../../../../test/support/needs.js";
import { loadSimConfig } from "./sim-config.js";
import { simulate, type SimConfig } from "./simulation.js";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] }));
afterEach(() => void vi.useRealTimers());

async function sim(config: SimConfig = {}) {
  const warnings: string[] = [];
  const simulation = simulate(config, (text) => warnings.push(text));
  onTestFinished(simulation.close);
  const [up, down] = [new PassThrough(), new PassThrough()];
  void createProvider({ name: "sim", version: "1", ...simulation }).serve(
    streamChannel({ input: up, output: down }),
  );
  const client = new AdppClient({ channel: streamChannel({ input: down, output: up }) });
  await client.handshake();
  const reading = async (deviceId: string, id: string) =>
    (await client.readSignals({ deviceId, signalIds: [id] })).values[0]!;
  return {
    client,
    warnings,
    reading,
    read: async (deviceId: string, id: string) => (await reading(deviceId, id)).value.value,
    async call(deviceId: string, functionName: string, args = {}) {
      const spec = (await client.describeDevice(deviceId)).functions.find(
        ({ name }) => name === functionName,
      )!;
      return client.call({ deviceId, functionName, args: toArguments(spec, args) });
    },
  };
}

describe("the simulated devices", () => {
  it("heat with a lag of 6 s, by hand or by themselves", async () => {
    const { call, read } = await sim();
    await call("tempctl0", "set_relay", { relay_index: 2, state: true });
    vi.advanceTimersByTime(6000);
    expect(await read("tempctl0", "tc1_temp")).toBeCloseTo(68 - 43 / Math.E);
    await call("tempctl0", "set_mode", { mode: "closed" });
    await call("tempctl0", "set_setpoint", { value: 200 });
    await expect(
      call("tempctl0", "set_relay", { relay_index: 1, state: false }),
    ).rejects.toMatchObject({ code: "FAILED_PRECONDITION" });
    vi.advanceTimersByTime(100);
    expect([
      await read("tempctl0", "relay1_state"),
      await read("tempctl0", "relay2_state"),
    ]).toEqual([true, true]);
    vi.advanceTimersByTime(120_000);
    expect(await read("tempctl0", "tc2_temp")).toBeCloseTo(198.5);
    await call("tempctl0", "safe_state");
    expect([
      await read("tempctl0", "control_mode"),
      await read("tempctl0", "relay1_state"),
    ]).toEqual(["open", false]);
  });

  it("spin up, switch and degrade", async () => {
    const { call, read } = await sim();
    await call("motorctl0", "set_motor_duty", { motor_index: 2, duty: 0.5 });
    await call("relayio0", "set_relay_ch3", { enabled: true });
    await call("analogsensor0", "inject_noise", { enabled: true });
    vi.advanceTimersByTime(800);
    expect(await read("motorctl0", "motor2_speed")).toBeCloseTo(1500 * (1 - 1 / Math.E));
    expect(await Promise.all([1, 2, 3].map((n) => read("relayio0", `gpio_input_${n}`)))).toEqual([
      false,
      true,
      true,
    ]);
    for (const quality of ["NOISY", "FAULT"]) {
      vi.advanceTimersByTime(30_000);
      expect(await read("analogsensor0", "sensor_quality")).toBe(quality);
    }
    await expect(call("analogsensor0", "calibrate_channel", { channel: 1 })).rejects.toThrow(
      "while FAULT",
    );
  });

  it("stand still when inert", async () => {
    const { read } = await sim({
      devices: [{ id: "t", type: "tempctl", initial_temp: 80 }],
      simulation: { mode: "inert" },
    });
    vi.advanceTimersByTime(10_000);
    expect(await read("t", "tc1_temp")).toBe(80);
  });

  it("show injected faults until they run out or are cleared", async () => {
    const { client, call, reading } = await sim();
    const inject = (fault: string, args: object) => call("chaos_control", `inject_${fault}`, args);
    const duty = () => call("motorctl0", "set_motor_duty", { motor_index: 1, duty: 1 });
    await inject("device_unavailable", { device_id: "relayio0", duration_ms: 1000 });
    await inject("device_unreachable", { device_id: "analogsensor0", duration_ms: 1000 });
    await inject("signal_fault", {
      device_id: "tempctl0",
      signal_id: "tc1_temp",
      duration_ms: 1000,
    });
    await inject("call_failure", { device_id: "motorctl0", function_id: "10", failure_rate: 1 });
    const symptoms = async () => [
      (await client.listDevices()).devices.length,
      await reading("analogsensor0", "voltage_ch1").then(
        () => "OK",
        ({ code }) => code,
      ),
      (await reading("tempctl0", "tc1_temp")).quality,
      await duty().then(
        () => "OK",
        ({ code }) => code,
      ),
    ];
    expect(await symptoms()).toEqual([4, "UNAVAILABLE", "FAULT", "INVALID_ARGUMENT"]);
    vi.advanceTimersByTime(1000);
    expect(await symptoms()).toEqual([5, "OK", "OK", "INVALID_ARGUMENT"]);
    await call("chaos_control", "clear_faults");
    await duty();

    await inject("call_latency", { device_id: "motorctl0", latency_ms: 30 });
    const wait = vi.spyOn(Atomics, "wait");
    await duty();
    expect(wait).toHaveBeenCalledExactlyOnceWith(expect.anything(), 0, 0, 30);
  });

  // prettier-ignore
  it.each([
    ["device_unavailable", { device_id: "tempctl", duration_ms: 9 }, 'no simulated device "tempctl"; did you mean "tempctl0"?'],
    ["device_unreachable", { device_id: "sim0/tempctl0", duration_ms: 9 }, "give one of analogsensor0, motorctl0,"],
    ["call_latency", { device_id: "chaos_control", latency_ms: 9 }, 'no simulated device "chaos_control"'],
    ["signal_fault", { device_id: "tempctl0", signal_id: "tc1_tmp", duration_ms: 9 }, 'no signal "tc1_tmp"; did you mean "tc1_temp"?'],
    ["call_failure", { device_id: "motorctl0", function_id: "1", failure_rate: 1 }, 'no function "1"'],
  ])("take a %s that reaches nothing, as Anolis does, and warn", async (fault, args, message) => {
    const { call, warnings } = await sim();
    await call("chaos_control", `inject_${fault}`, args);
    expect(warnings).toEqual([expect.stringContaining(message)]);
  });

  it("warn of a setting that belongs to another type", async () => {
    const devices = [
      { id: "t", type: "tempctl", initial_temp: 30 },
      { id: "m", type: "motorctl", initial_temp: 30, max_speed: 5 },
    ];
    expect((await loadSimConfig({ devices })).warnings).toMatchObject([
      {
        message: "ignored, since only a tempctl has it",
        location: { key: "devices[1].initial_temp" },
      },
    ]);
  });

  it("have their settings checked", async () => {
    const devices = [
      { id: "t", type: "tempctl", initial_temp: 5, temp_range: [10, 20] },
      { id: "m", type: "motor" },
    ];
    await expect(loadSimConfig({ devices })).rejects.toThrow(
      /devices\[0\]\.temp_range.*devices\[1\]\.type/s,
    );
  });
});

describeWith([samples], "the simulated devices beside the C++ ones", () => {
  it("declare the same types, signals, functions and bounds", async () => {
    const { client } = await sim();
    const lines = readFileSync(samplePath("adpp/provider-sim.session.jsonl"), "utf8")
      .trim()
      .split("\n");
    const recorded = lines
      .map((line) => JSON.parse(line).json.describe_device)
      .filter((reply) => reply?.device?.type_id.startsWith("sim."));
    expect(recorded).toHaveLength(4);
    const bound = (text?: string) => (text === undefined ? undefined : Number(text));
    for (const { device, capabilities } of recorded) {
      const ours = await client.describeDevice(device.device_id);
      expect(ours).toMatchObject({
        type: device.type_id,
        label: device.label,
        address: device.address,
        tags: device.tags,
      });
      expect(ours.signals).toHaveLength(capabilities.signals.length);
      for (const {
        signal_id: id,
        unit = "",
        poll_hint_hz: pollHintHz,
        stale_after_ms: staleAfterMs,
      } of capabilities.signals) {
        expect(ours.signals).toContainEqual(
          expect.objectContaining({ id, unit, pollHintHz, staleAfterMs }),
        );
      }
      for (const { function_id, name, policy, args } of capabilities.functions) {
        const spec = ours.functions.find(({ id }) => id === function_id)!;
        expect([spec.name, `CATEGORY_${spec.category}`]).toEqual([name, policy.category]);
        expect(
          spec.args.map((arg) => [
            arg.name,
            bound(arg.min?.toString()),
            bound(arg.max?.toString()),
          ]),
        ).toEqual(
          args.map((arg: Record<string, string>) => [
            arg.name,
            bound(arg.min_int64 ?? arg.min_double),
            bound(arg.max_int64 ?? arg.max_double),
          ]),
        );
      }
    }
  });
});
