// The app around the runtime computes for a while, well within the heartbeat.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PATIENT, script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { loggingSimulator } from "../support/logging-simulator.js";
import { runMachine, stall } from "../support/machine.js";

const LONG_HEARTBEAT = { runtime: { heartbeat_timeout_ms: 30_000 } };

it("a script sees its readings turn stale at their limit", async () => {
  const fake = fakeProvider("p", { devices: [{ id: "motor", staleAfterMs: 250 }] });
  const { runtime } = await runMachine([fake], LONG_HEARTBEAT);
  const seen = join(tempFolder(), "seen");
  const watch = script(`const read = () => state.signal("p/motor", "speed");
    while (read()?.quality !== "OK") await new Promise((go) => setTimeout(go, 5));
    console.log("watching");
    let oldestOk = 0;
    for (let reading; (reading = read()).ageMs < 600; await new Promise((go) => setTimeout(go, 5)))
      if (reading.quality === "OK") oldestOk = Math.max(oldestOk, reading.ageMs);
    fs.writeFileSync(args[0], JSON.stringify([read().quality, state.device("p/motor").quality, oldestOk]));`);
  const onOutput = () => {
    for (let tries = 0; tries < 2000 && !existsSync(seen); tries++) stall(10);
  };
  await runtime.runScript(watch, { ...PATIENT, args: [seen], onOutput });

  const [signal, device, oldestOk] = JSON.parse(readFileSync(seen, "utf8"));
  expect([signal, device]).toEqual(["STALE", "STALE"]);
  expect(oldestOk).toBeLessThanOrEqual(250);
});

it("the stop chain is read afresh, and the next call goes through", async () => {
  const fake = fakeProvider("p", { devices: [{ id: "motor" }] });
  const stop_chain = { status: { signal: "p/motor/estop", active: true } };
  const config = { ...LONG_HEARTBEAT, polling: { interval_ms: 400 }, safety: { stop_chain } };
  const { runtime } = await runMachine([fake], config);
  stall(2000);
  expect(runtime.state.signal("p/motor", "estop").quality).toBe("STALE");

  await runtime.call("p/motor", "set_speed", { rpm: 1 });
  expect([runtime.safety().latch, fake.ran()]).toEqual([undefined, ["motor.set_speed(1)"]]);
});

it("a body's loop keeps its goal", async () => {
  const robot = `name: r
body: { controller: { script: ./loop.ts, rate_hz: 100, timeout_ms: 1500, commands: { go: {} } } }
resources: [{ name: motor, plugin: "@bowler-sdk/bowler-plugin-resource-standard", type: analog_out }]`;
  // Its tick is nearly always waiting for the runtime, so that is where the stall finds it.
  const loop = `export default ({ robot }) => async () => {
    for (let n = 0; n < 20; n++) await robot.call("motor", "set", { value: 5 });
  }`;
  const { connection, received } = loggingSimulator();
  const file = join(tempFolder({ "r.yaml": robot, "loop.ts": loop }), "r.yaml");
  const { runtime, eventsOf } = await runMachine([], {
    ...LONG_HEARTBEAT,
    providers: [{ id: "r", robot: file, connection }],
  });
  await runtime.call("r/body", "go");
  for await (const { deviceId } of runtime.events({ types: ["call"] }))
    if (deviceId === "motor") break;
  stall(2000);

  const before = received("motor").length;
  await expect.poll(() => received("motor").length).toBeGreaterThan(before + 60);
  expect(new Set(received("motor").slice(before))).toEqual(new Set([5]));
  expect(eventsOf("controller_failure")).toEqual([]);
});
