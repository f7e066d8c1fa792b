// A tree outlives a provider's restart or a failed read only where the config says so.
import { join } from "node:path";
import { checkFile, loadConfig } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { automationWith } from "../http/served.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const STIR = `<CallDevice device_handle="p/motor" function_name="set_speed" args='json:{"rpm":9}'/>`;
const RESTARTS = { restart_policy: { enabled: true } };

async function stirring(settings: object, config = {}) {
  const fake = fakeProvider("p", {}, settings);
  const automation = automationWith(STIR, { tick_rate_hz: 100 });
  const machine = await runMachine([fake], { automation, ...config });
  await machine.runtime.setMode("MANUAL");
  await machine.runtime.setMode("AUTO");
  await expect.poll(fake.ran).toContain("motor.set_speed(9)");
  return { ...machine, fake };
}

describe("after its provider's restart", () => {
  it("a tree ends in FAULT by default", async () => {
    const { runtime, fake } = await stirring(RESTARTS);
    fake.signal("SIGKILL");
    await expect.poll(() => runtime.mode).toBe("FAULT");
  });

  it("a tree carries on with rearm: automatic, once the device is safe", async () => {
    const { runtime, fake, eventsOf } = await stirring({ ...RESTARTS, rearm: "automatic" });
    fake.signal("SIGKILL");
    const ranAgain = () =>
      fake.journal().flatMap(({ pid, ran }) => (pid === fake.pids()[1] && ran) || []);
    await expect
      .poll(() => ranAgain().slice(0, 2))
      .toEqual(["motor.safe_state()", "motor.set_speed(9)"]);
    expect([runtime.mode, runtime.safety().disarmed]).toEqual(["AUTO", []]);
    expect(eventsOf("automation_call_failed")).toHaveLength(1);
  });

  it("a device that does not confirm its safe state waits for an operator, and the tree gives up", async () => {
    const restart_policy = {
      enabled: true,
      timeout_ms: 1000,
      max_attempts: 1,
      backoff_ms: [0],
      probe_interval_ms: 1,
    };
    const { runtime, fake, logText } = await stirring({ restart_policy, rearm: "automatic" });
    fake.set({ failing: { call: "INTERNAL", "readSignals motor": "UNAVAILABLE" } });
    await expect.poll(() => runtime.safety().disarmed).toEqual(["p/motor"]);
    fake.set({ failing: { call: "INTERNAL" } });
    await expect.poll(logText).toContain("p/motor waits for an operator");
    await expect.poll(() => runtime.mode).toBe("FAULT");
    expect(runtime.safety().disarmed).toEqual(["p/motor"]);
  });
});

describe("tolerated_read_failures", () => {
  const reads = (fake) => fake.got().filter((one) => one.startsWith("readSignals")).length;

  it("lets that many reads fail in a row, and no more", async () => {
    const fake = fakeProvider("p", {}, { tolerated_read_failures: 1_000_000 });
    const strict = fakeProvider("q", {}, { tolerated_read_failures: 3 });
    const { runtime, eventsOf } = await runMachine([fake, strict]);
    for (const one of [fake, strict]) one.set({ failing: { readSignals: "UNAVAILABLE" } });
    const quality = () => runtime.state.device("p/motor").quality;
    await expect.poll(() => [quality(), runtime.safety().disarmed]).toEqual(["STALE", ["q/motor"]]);
    expect(reads(strict)).toBeGreaterThan(3);
    fake.set({ failing: {} });
    await expect.poll(quality).toBe("OK");
    expect(eventsOf("arming_change").map(({ handle }) => handle)).toEqual(["q/motor"]);
    expect(fake.ran()).toEqual([]);
  });

  it("does not hold for a device of the stop chain", async () => {
    const fake = fakeProvider("p", {}, { tolerated_read_failures: 1_000_000 });
    const safety = { stop_chain: { devices: ["p/motor"] } };
    const { runtime } = await runMachine([fake], { safety });
    fake.set({ failing: { readSignals: "UNAVAILABLE" } });
    await expect.poll(() => runtime.safety().latch?.reason).toContain("out of reach");
  });

  it("is refused for a robot, whose failed read is always a loss", async () => {
    const providers = [{ id: "r", robot: "r.yaml", tolerated_read_failures: 2 }];
    await expect(loadConfig({ providers })).rejects.toThrow(
      /tolerated_read_failures: must be 0 here/,
    );
  });
});

it.each([
  [RESTARTS, 1],
  [{ ...RESTARTS, rearm: "manual" }, 0],
  [{ ...RESTARTS, rearm: "automatic" }, 0],
  [{}, 0],
])("check points out re-arming for %j", async (settings, count) => {
  const config = {
    providers: [{ id: "p", builtin: "sim", ...settings }],
    automation: automationWith("<AlwaysSuccess/>"),
  };
  const { warnings } = await checkFile(
    join(tempFolder({ "m.yaml": JSON.stringify(config) }), "m.yaml"),
  );
  expect(warnings.map(({ message }) => message)).toEqual(
    Array(count).fill(expect.stringContaining("rearm: automatic")),
  );
});
