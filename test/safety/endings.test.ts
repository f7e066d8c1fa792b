import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkShutdown } from "bowler-sdk";
import { describe, expect, it, onTestFinished } from "vitest";
import { runApp } from "../support/app.js";
import { fakeProvider, isAlive } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";

function sdkProvider(settings = {}) {
  const journal = join(tempFolder({ journal: "" }), "journal");
  const args = [join(import.meta.dirname, "sdk-provider.mjs"), journal];
  return {
    entry: { id: "sdk", command: process.execPath, args, ...settings },
    did: () => readFileSync(journal, "utf8").trim(),
    letCreepEnd: () => writeFileSync(`${journal}.go`, ""),
  };
}

describe("an app that opts in to stopOnExit", () => {
  it.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])(
    "goes safe on %s to its whole process group, sent twice",
    async (signal) => {
      const fake = fakeProvider("p");
      const app = await runApp({ providers: [fake.entry] });
      await app.run('runtime.call("p/motor", "set_speed", { rpm: 9 })');
      fake.forget();
      fake.set({ hold: ["safe_state"] });
      process.kill(-app.pid, signal);
      await expect.poll(() => fake.got()).toContain("motor.safe_state()");
      process.kill(-app.pid, signal);
      fake.set({ hold: [] });
      expect(await app.exited).toEqual({ code: 0, stderr: "" });
      expect([fake.ran(), fake.pids().filter(isAlive)]).toEqual([["motor.safe_state()"], []]);
    },
  );

  it.each([
    ["starts it once more for its safe state", {}, 0, /^$/, ["motor.safe_state()"]],
    ["exits 1 if it cannot start", { exitWith: 3 }, 1, /SHUTDOWN_UNCONFIRMED.*: p\/motor\n$/, []],
  ])("while a provider awaits its restart, %s", async (_, script, code, stderr, ran) => {
    const restart_policy = { enabled: true, max_attempts: 1, backoff_ms: [60_000] };
    const fake = fakeProvider("p", {}, { restart_policy });
    const app = await runApp({ providers: [fake.entry] });
    await app.run('runtime.call("p/motor", "set_speed", { rpm: 9 })');
    fake.set(script);
    fake.signal("SIGKILL");
    await expect.poll(() => app.run("runtime.providers()[0].available")).toBe(false);
    fake.forget();
    process.kill(app.pid, "SIGINT");

    expect(await app.exited).toEqual({ code, stderr: expect.stringMatching(stderr) });
    expect([...new Set(fake.ran())]).toEqual(ran);
  });

  it.each([
    ["an uncaught error", 'void setTimeout(() => { throw new Error("oops") })'],
    ["an unhandled rejection", 'void Promise.reject(new Error("oops"))'],
    ["an error at its top level", 'Promise.reject(new Error("oops"))'],
  ])("goes safe after %s", async (_, code) => {
    const fake = fakeProvider("p");
    const app = await runApp({ providers: [fake.entry] });
    fake.forget();
    void app.run(code);
    expect(await app.exited).toEqual({ code: 1, stderr: expect.stringContaining("oops") });
    expect(fake.ran()).toEqual(["motor.safe_state()"]);
  });
});

describe("a runtime that is killed outright", () => {
  it("leaves SDK providers to go safe and exit", async () => {
    const heater = sdkProvider();
    const app = await runApp({ providers: [heater.entry, { id: "sim0", builtin: "sim" }] });
    await app.run('runtime.call("sdk/heater", "on")');
    process.kill(app.pid, "SIGKILL");
    await expect.poll(() => app.providerPids.filter(isAlive)).toEqual([]);
    expect(heater.did()).toBe("safe on safe");
  });

  it.skipIf(process.platform !== "linux")(
    "has its providers' helpers ended and named by the next, before that starts any",
    async () => {
      const runtime = { data_dir: tempFolder(), shutdown_timeout_ms: 500 };
      const fake = fakeProvider("p", { stubborn: true });
      const app = await runApp({ runtime, providers: [fake.entry] });
      const orphans = [...fake.pids(), ...fake.children()];
      onTestFinished(() => orphans.filter(isAlive).forEach((pid) => process.kill(pid, "SIGKILL")));
      process.kill(app.pid, "SIGKILL");
      await app.exited;

      let aliveAtStart;
      const prepare = () => (aliveAtStart = orphans.filter(isAlive));
      const next = await runMachine([], { runtime }, { dataDir: runtime.data_dir, prepare });

      expect([orphans.length, aliveAtStart]).toEqual([3, []]);
      for (const pid of orphans) expect(next.logText()).toContain(`left process ${pid} (`);
    },
  );

  it("comes back stopped, and meanwhile keeps a second one out", async () => {
    const dataDir = tempFolder();
    const app = await runApp({ runtime: { data_dir: dataDir } });
    await app.run('runtime.emergencyStop({ reason: "smoke" })');
    expect(await outcome(runMachine([], {}, { dataDir }))).toBe("DATA_DIR_IN_USE");
    process.kill(app.pid, "SIGKILL");
    await app.exited;
    const { runtime } = await runMachine([fakeProvider("p")], {}, { dataDir });
    expect(runtime.safety().latch?.reason).toBe("smoke");
    expect(await outcome(runtime.call("p/motor", "start"))).toBe("EMERGENCY_STOP");
  });
});

describe("a runtime that freezes", () => {
  it("sends nothing from before the freeze once it thaws, and its scripts need re-arming", async () => {
    const app = await runApp({ providers: [{ id: "sim0", builtin: "sim" }] });
    const drive =
      'runtime.call("sim0/motorctl0", "set_motor_duty", { motor_index: 1, duty: 1 }).then(() => "ok", (e) => e.code)';
    const freeze = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500)";
    await app.run(drive);
    // The first call is on its way when the freeze begins, and the second waits.
    expect((await app.run(`Promise.all([${drive}, ${drive}, ${freeze}])`))[1]).toBe("MADE_SAFE");
    await expect
      .poll(() => app.run('runtime.state.signal("sim0/motorctl0", "motor1_duty").value'))
      .toBe(0);
    expect(await app.run("runtime.safety().disarmed")).toContain("sim0/motorctl0");
  });
});

describe("stopping", () => {
  it("leaves no child or grandchild, even of those that ignore SIGTERM and the end of input", async () => {
    const fake = fakeProvider("p", { stubborn: true });
    const { runtime } = await runMachine([fake], { runtime: { shutdown_timeout_ms: 500 } });
    expect(fake.children().filter(isAlive)).toHaveLength(2);
    await runtime.stop();
    await expect.poll(() => [...fake.pids(), ...fake.children()].filter(isAlive)).toEqual([]);
    expect(fake.ran()).toEqual(["motor.safe_state()"]);
  });

  it("does not wait out a hung call's timeout, but still sends the safe state, and refuses the rest", async () => {
    const fake = fakeProvider("p", { hold: ["start"] }, { timeout_ms: 600_000 });
    const { runtime, logText } = await runMachine([fake], {
      runtime: { shutdown_timeout_ms: 500 },
    });
    const calls = [
      outcome(runtime.call("p/motor", "start")),
      outcome(runtime.call("p/motor", "dose", { ml: 1 })),
    ];
    await expect.poll(() => fake.got()).toContain("motor.start()");
    const stopping = runtime.stop();
    calls.push(outcome(runtime.call("p/motor", "start")));
    await Promise.all([stopping, runtime.stop(), runtime.stopped]);
    expect(await Promise.all(calls)).toEqual([
      "PROVIDER_UNAVAILABLE",
      "PROVIDER_UNAVAILABLE",
      "RUNTIME_STOPPED",
    ]);
    expect(fake.got().filter((what) => what.startsWith("motor."))).toEqual([
      "motor.start()",
      "motor.safe_state()",
    ]);
    expect(logText()).toContain("not everything was made safe");
    expect(() => checkShutdown(runtime)).toThrow("may still be driven: p/motor");
  });
});

describe("a slow call to an SDK provider", () => {
  it("does not hold up the stop, which also has the last word", async () => {
    const heater = sdkProvider();
    const { runtime } = await runMachine([], { providers: [heater.entry] });
    const call = runtime.call("sdk/heater", "creep");
    await expect.poll(heater.did).toBe("safe creeping");
    const stop = runtime.emergencyStop();
    await expect.poll(heater.did).toBe("safe creeping safe");
    heater.letCreepEnd();
    await Promise.all([call, stop]);
    expect(heater.did()).toBe("safe creeping safe crept safe");
  });

  it("that timed out gets no other call queued up behind it", async () => {
    const heater = sdkProvider({ timeout_ms: 500 });
    const { runtime } = await runMachine([], { providers: [heater.entry] });
    expect(await outcome(runtime.call("sdk/heater", "creep"))).toBe("TIMEOUT");
    expect(await outcome(runtime.call("sdk/heater", "on"))).toBe("PROVIDER_UNAVAILABLE");
    heater.letCreepEnd();
    await expect.poll(() => outcome(runtime.call("sdk/heater", "on"))).toBe("ok");
    expect(heater.did()).toBe("safe creeping crept on");
  });
});
