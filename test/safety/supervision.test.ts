import { describe, expect, it } from "vitest";
import { fakeProvider, isAlive } from "../support/fake.js";
import { outcome, runMachine, setSpeed } from "../support/machine.js";

const restarting = (policy = {}) => ({
  restart_policy: {
    enabled: true,
    max_attempts: 2,
    backoff_ms: [0, 0],
    success_reset_ms: 50,
    ...policy,
  },
});

describe("a provider that crashes", () => {
  it("fails its calls, comes back safe, and gets no old target", async () => {
    const fake = fakeProvider("p", { hold: ["start"] }, restarting());
    const { runtime, status, eventsOf } = await runMachine([fake]);
    const sent = runtime.call("p/motor", "start").catch((error) => error);
    const waiting = outcome(runtime.call("p/motor", "set_speed", { rpm: 9 }));
    await expect.poll(() => fake.got()).toContain("motor.start()");
    fake.set({ devices: [{ id: "motor" }, { id: "spare" }] });
    fake.signal("SIGKILL");

    expect(await sent).toMatchObject({
      code: "PROVIDER_UNAVAILABLE",
      details: { effect: "unknown" },
    });
    expect(await waiting).toBe("PROVIDER_UNAVAILABLE");
    expect(runtime.state.signal("p/motor", "speed")?.quality).toBe("UNAVAILABLE");
    await expect
      .poll(() => status("p"))
      .toMatchObject({ lifecycle: "RUNNING", restarts: 1, deviceCount: 2 });
    expect(fake.ran()).toEqual(["motor.safe_state()", "spare.safe_state()"]);
    expect(status("p").lastError?.message).toContain("killed by SIGKILL");
    const stages = eventsOf("provider_health_change").map(({ lifecycle }) => lifecycle);
    expect(stages.filter((stage, n) => stage !== stages[n - 1])).toEqual([
      "RUNNING",
      "RESTARTING",
      "RECOVERING",
      "RUNNING",
    ]);
  });

  it("stays down without a restart policy", async () => {
    const fake = fakeProvider("p");
    const { runtime, status } = await runMachine([fake]);
    fake.signal("SIGKILL");
    await expect
      .poll(() => status("p"))
      .toMatchObject({
        lifecycle: "CIRCUIT_OPEN",
        supervision: { enabled: false, attempts: 0, circuitOpen: true, nextRestartInMs: undefined },
      });
    expect(await outcome(runtime.call("p/motor", "start"))).toBe("PROVIDER_UNAVAILABLE");
    expect(runtime.devices()).toHaveLength(1);
  });

  it("is restarted by default when it is one of ours", async () => {
    const { status } = await runMachine([], { providers: [{ id: "sim0", builtin: "sim" }] });
    process.kill(status("sim0").pid!, "SIGKILL");
    await expect.poll(() => status("sim0")).toMatchObject({ available: true, restarts: 1 });
  });

  it("again and again opens the circuit, and a probe closes it", async () => {
    const fake = fakeProvider("p", {}, restarting({ probe_interval_ms: 1000 }));
    const { status } = await runMachine([fake]);
    fake.set({ exitWith: 4, stderr: "bus is busy\n" });
    fake.signal("SIGKILL");
    await expect.poll(() => status("p").lifecycle).toBe("CIRCUIT_OPEN");
    fake.set({ exitWith: undefined });
    expect(fake.pids()).toHaveLength(3);
    expect(status("p").supervision).toMatchObject({ attempts: 3, circuitOpen: true });
    expect(status("p").lastError?.message).toMatch(
      /failed to restart: it exited with code 4.*bus is busy/s,
    );
    await expect
      .poll(() => status("p"))
      .toMatchObject({ lifecycle: "RUNNING", supervision: { attempts: 0 } });
  });

  it("and returns claiming another's hardware is not let back in", async () => {
    const devices = [{ id: "motor", tags: { "anolis.claim": "gpio:4" } }];
    const [owner, fake] = [fakeProvider("owner", { devices }), fakeProvider("p", {}, restarting())];
    const { status } = await runMachine([owner, fake]);
    fake.set({ devices });
    fake.signal("SIGKILL");
    await expect
      .poll(() => status("p"))
      .toMatchObject({ lifecycle: "CIRCUIT_OPEN", lastError: { code: "OWNERSHIP_CONFLICT" } });
    expect(fake.ran()).toEqual([]);
  });

  it("takes its children along", async () => {
    const fake = fakeProvider("p", { stubborn: true });
    const { status } = await runMachine([fake]);
    fake.signal("SIGKILL");
    // The first holds the provider's output open, so the end of the stream tells nothing.
    await expect.poll(() => status("p").available).toBe(false);
    await expect.poll(() => fake.children().filter(isAlive)).toEqual([]);
  });

  it.each([
    [["set_speed", "safe_state"], 2, ["motor.safe_state()"]],
    [["set_speed"], 1, []],
  ])("with %j has had %i lives by the end of a shutdown", async (functions, lives, ran) => {
    const devices = [{ id: "motor", functions }];
    const fake = fakeProvider("p", { devices }, restarting({ backoff_ms: [60_000, 60_000] }));
    const { runtime } = await runMachine([fake]);
    fake.signal("SIGKILL");
    for await (const event of runtime.events({ provider: "p" }))
      if (event.type === "provider_health_change") break;
    await runtime.stop();
    expect([fake.pids().length, [...new Set(fake.ran())]]).toEqual([lives, ran]);
  });
});

describe("a provider that falls silent", () => {
  it("for one slow call lives on, and meanwhile gets nothing but safe calls and a probe", async () => {
    const fake = fakeProvider("p", {}, { timeout_ms: 1000 });
    const { runtime, status } = await runMachine([fake], { polling: { interval_ms: 60_000 } });
    fake.set({ hold: ["start"] });
    await expect(runtime.call("p/motor", "start")).rejects.toMatchObject({
      code: "TIMEOUT",
      details: { effect: "unknown" },
    });
    expect(status("p")).toMatchObject({ available: true, responsive: false });
    expect(await outcome(runtime.call("p/motor", "set_speed", { rpm: 9 }))).toBe(
      "PROVIDER_UNAVAILABLE",
    );
    const stop = runtime.call("p/motor", "safe_state");
    await expect.poll(() => fake.got()).toContain("motor.safe_state()");
    expect(new Set(fake.got())).toEqual(
      new Set(["motor.start()", "listDevices", "motor.safe_state()"]),
    );

    fake.set({ hold: [] });
    await stop;
    await expect.poll(() => status("p").responsive).toBe(true);
    await runtime.call("p/motor", "dose", { ml: 1 });
    // A provider may work on requests side by side, so the late call earns a second safe state.
    expect(fake.ran()).toEqual([
      "motor.start()",
      "motor.safe_state()",
      "motor.safe_state()",
      "motor.dose(1)",
    ]);
    expect(fake.pids()).toHaveLength(1);
  });

  it("for good is killed, and is gone before its replacement starts", async () => {
    const fake = fakeProvider("p", {}, { timeout_ms: 500, ...restarting() });
    const { status } = await runMachine([fake]);
    fake.signal("SIGSTOP");
    await expect
      .poll(() => status("p"))
      .toMatchObject({ available: true, restarts: 1, lastError: { code: "PROVIDER_HUNG" } });
    expect(fake.journal().find(({ started }) => started)?.sawOthers).toEqual([]);
  });
});

describe("a provider's output", () => {
  it("on stdout ends the link, with the text in the failure", async () => {
    const fake = fakeProvider("p", {}, restarting());
    const { status } = await runMachine([fake]);
    fake.set({ print: "debug: tick\n" });
    await expect
      .poll(() => status("p").lastError?.message)
      .toContain('found the text "debug: tick"');
    fake.set({ print: "" });
  });

  it("on stderr is passed on as plain text under its id, at a bounded rate", async () => {
    const flood = Array.from({ length: 20_000 }, (_, n) => `line ${n} ${"x".repeat(40)}\n`).join(
      "",
    );
    const fake = fakeProvider("p", { stderr: `\x1b[31mred\x1b[0m\rfake\n${flood}last words\n` });
    const { logText, status } = await runMachine([fake]);
    await expect.poll(logText).toContain("too much output");
    fake.signal("SIGKILL");
    await expect
      .poll(() => status("p").lastError?.message)
      .toMatch(/Its last output:.*line \d+ x/s);
    expect(logText()).toContain("p| red fake\n");
    expect(logText().length).toBeLessThan(100_000);
  });
});

describe("a device that is lost and returns", () => {
  it("is made safe, and only an operator may drive it until it is re-armed", async () => {
    const fake = fakeProvider("p", {
      devices: [{ id: "motor", functions: ["set_speed", "identify"] }, { id: "other" }],
    });
    const { runtime, eventsOf } = await runMachine([fake], {
      safety: { on_startup: "leave", safe_state: { setpoints: [setSpeed("p/motor", 0)] } },
    });
    const drive = (handle: string, source: "script" | "tree" | "operator", rpm: number) =>
      outcome(runtime.call(handle, "set_speed", { rpm }, { source }));
    fake.set({ failing: { "readSignals motor": "UNAVAILABLE" } });
    await expect.poll(() => runtime.safety().disarmed).toEqual(["p/motor"]);
    expect(() => runtime.rearm("p/motor")).toThrow(/until it reads well/);
    fake.set({ failing: {} });
    await expect.poll(() => fake.ran()).toEqual(["motor.set_speed(0)"]);

    expect(await drive("p/motor", "script", 1)).toBe("DEVICE_DISARMED");
    expect(await drive("p/motor", "tree", 2)).toBe("DEVICE_DISARMED");
    expect(await outcome(runtime.call("p/motor", "identify", {}, { source: "script" }))).toBe("ok");
    expect([await drive("p/other", "script", 3), await drive("p/motor", "operator", 4)]).toEqual([
      "ok",
      "ok",
    ]);
    runtime.rearm("p/motor");
    expect(await drive("p/motor", "script", 5)).toBe("ok");
    expect(fake.ran().slice(2)).toEqual([
      "other.set_speed(3)",
      "motor.set_speed(4)",
      "motor.set_speed(5)",
    ]);
    expect(eventsOf("arming_change").map(({ armed }) => armed)).toEqual([false, true]);
  });
});
