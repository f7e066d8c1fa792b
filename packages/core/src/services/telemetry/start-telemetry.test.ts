import { setImmediate as turn } from "node:timers/promises";
import { expect, it } from "vitest";
import { loadConfig } from "../../model/config/load-config.js";
import { startTelemetry } from "./start-telemetry.js";

it("lets other work run while it writes the health of many devices", async () => {
  const influxdb = { url: "http://127.0.0.1:1", token: "t" };
  const { config } = await loadConfig({ telemetry: { enabled: true, influxdb } });
  const timers = new Map();
  const clock = {
    now: () => 0,
    wall: () => 0,
    setTimer: (ms, run) => (timers.set(ms, run), () => {}),
  };
  const devices = Array.from({ length: 1000 }, (_, at) => ({ handle: `p/${at}` }));
  const asked = [];
  const status = (handle) => {
    // Each hundred takes longer than a slice.
    if (asked.push(handle) % 100 === 0)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
  };
  const telemetry = startTelemetry({
    config,
    clock,
    state: { devices: () => [], status },
    devices: () => devices,
    providers: () => [],
    onEvent: () => () => {},
  });

  timers.get(config.telemetry.health_interval_ms)();
  await turn();
  expect(asked.length).toBeLessThan(1000);
  await telemetry.close();
  expect(asked).toEqual(devices.map(({ handle }) => handle));
});
