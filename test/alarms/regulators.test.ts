import { join } from "node:path";
import { checkFile, discoverDevices } from "bowler-sdk";
import { replayRecording } from "bowler-sdk/recording";
import { ApiClient } from "bowler-sdk/server";
import { expect, it, onTestFinished } from "vitest";
import { serve } from "../http/served.js";
import { tempFolder } from "../support/files.js";

const CONFIG = {
  providers: [{ id: "sim0", builtin: "sim", rearm: "automatic" }],
  derived: [
    {
      id: "temp",
      from: "sim0/tempctl0/tc1_temp",
      calibration: [
        [0, 0],
        [100, 100],
      ],
      unit: "C",
    },
  ],
  regulators: [
    {
      id: "heat",
      input: "derived/values/temp",
      output: {
        device_handle: "sim0/tempctl0",
        function_name: "set_relay",
        arg: "state",
        args: { relay_index: 1 },
        safe: false,
      },
      on_off: { band: 0.5 },
      setpoint: 500,
    },
  ],
};

it("is driven over HTTP, and is recorded and replayed like any device", async () => {
  const record = join(tempFolder(), "all.mcap");
  const { runtime, url, ask } = await serve(CONFIG, { record });
  const client = new ApiClient({ url });
  const relay = () => runtime.state.signal("sim0/tempctl0", "relay1_state").value;
  await expect.poll(relay).toBe(true);
  await client.call("derived/values", "calibrate", { signal: "temp", points: "[[0,900],[1,901]]" });
  await expect.poll(relay).toBe(false);
  await client.call("regulators/heat", "set_setpoint", { value: 2000 });
  await expect.poll(relay).toBe(true);
  expect((await ask("/v0/state/regulators/heat")).json.quality).toBe("OK");
  const report = await client.emergencyStop();
  expect(report).toMatchObject({ safe_state_achieved: true, uncovered_functions: [] });
  await client.clearEmergencyStop();
  expect((await client.signal("regulators/heat", "state")).value.string).toBe("off");
  await runtime.stop();

  const config = { ...CONFIG, notify: [{ webhook: "${NOT_SET_IN_A_REPLAY}" }] };
  const replay = await replayRecording(record, { config, time: "virtual" });
  onTestFinished(() => replay.runtime.stop());
  const seen = new Set();
  replay.runtime.onEvent(
    ({ type, signalId, reading }) =>
      type === "state_update" && seen.add(`${signalId} ${reading.value}`),
  );
  await replay.advance(60_000);
  expect([...seen]).toEqual(
    expect.arrayContaining(["temp.calibration [[0,900],[1,901]]", "setpoint 2000"]),
  );
});

it("goes on by itself after its provider was killed, with rearm: automatic", async () => {
  const { runtime } = await serve(CONFIG);
  const isHeating = () => {
    const { value, quality } = runtime.state.signal("sim0/tempctl0", "relay1_state");
    return value && quality === "OK";
  };
  await expect.poll(isHeating).toBe(true);
  process.kill(runtime.providers()[0].pid, "SIGKILL");
  await expect.poll(() => runtime.providers()[0].restarts).toBe(1);
  await expect.poll(isHeating).toBe(true);
  expect(runtime.alarms.list().filter(({ active }) => active)).toEqual([]);
});

it("has its devices discovered, and its expressions checked, without a start", async () => {
  const devices = await discoverDevices({
    config: { ...CONFIG, runtime: { data_dir: tempFolder() } },
  });
  expect(devices.slice(-2).map(({ handle }) => handle)).toEqual([
    "derived/values",
    "regulators/heat",
  ]);
  expect(devices.at(-1).signals[0]).toMatchObject({ id: "setpoint", unit: "C" });
  const text =
    "providers: [{ id: a, builtin: sim }]\nderived:\n  - { id: b, from: a/b/c, expression: 2 * x }";
  await expect(checkFile(join(tempFolder({ "m.yaml": text }), "m.yaml"))).rejects.toThrow(
    /m\.yaml:3:39: derived\[0\]\.expression: there is no input "x"; expected value/,
  );
});
