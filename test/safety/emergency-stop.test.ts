import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine, setSpeed, withModes } from "../support/machine.js";

const plain = (id: string, functions = ["set_speed"]) => ({ id, functions });

describe("an emergency stop", () => {
  it("passes the queue, and nothing that waited or comes later runs", async () => {
    const fake = fakeProvider("p", { hold: ["start"] });
    const { runtime } = await runMachine([fake]);
    const running = outcome(runtime.call("p/motor", "start"));
    const waiting = [1, 2, 3].map((rpm) => outcome(runtime.call("p/motor", "set_speed", { rpm })));
    await expect.poll(() => fake.got()).toContain("motor.start()");

    const stop = runtime.emergencyStop({ reason: "smoke" });
    const later = outcome(runtime.call("p/motor", "set_speed", { rpm: 4 }));
    expect(await Promise.all([...waiting, later])).toEqual(Array(4).fill("EMERGENCY_STOP"));
    fake.set({ hold: [] });
    expect(await stop).toEqual({
      method: "functions",
      actions: [{ handle: "p/motor", function: "safe_state", kind: "function", confirmed: true }],
      uncovered: [],
      achieved: true,
      latchSaved: true,
      faultEngaged: undefined,
    });
    expect(await running).toBe("ok");
    await runtime.call("p/motor", "identify");
    expect(runtime.safety().latch).toMatchObject({ reason: "smoke" });

    await runtime.clearEmergencyStop();
    await runtime.call("p/motor", "dose", { ml: 5 });
    expect(fake.ran()).toEqual([
      "motor.start()",
      "motor.safe_state()",
      "motor.identify()",
      "motor.dose(5)",
    ]);
  });

  it("reaches the others while one provider is frozen and one is dead, and says so", async () => {
    const [frozen, dead] = [fakeProvider("frozen", {}, { timeout_ms: 1000 }), fakeProvider("dead")];
    const well = fakeProvider("well", {
      devices: [{ id: "motor" }, plain("valve", ["dose", "identify"])],
    });
    const { runtime, status } = await runMachine([frozen, dead, well]);
    dead.signal("SIGKILL");
    await expect.poll(() => status("dead").available).toBe(false);
    frozen.signal("SIGSTOP");

    let hasAnswered = false;
    const stop = runtime.emergencyStop().finally(() => (hasAnswered = true));
    await expect.poll(() => well.ran()).toEqual(["motor.safe_state()"]);
    expect(hasAnswered).toBe(false);
    expect(await stop).toMatchObject({
      achieved: false,
      actions: [
        { handle: "frozen/motor", confirmed: false, failure: { cause: "run", code: "TIMEOUT" } },
        {
          handle: "dead/motor",
          confirmed: false,
          failure: { cause: "run", code: "PROVIDER_UNAVAILABLE" },
        },
        { handle: "well/motor", confirmed: true },
      ],
      uncovered: [{ handle: "well/valve", functions: ["dose"] }],
    });
    frozen.signal("SIGCONT");
    await expect.poll(() => frozen.ran()).toContain("motor.safe_state()");
  });

  it("that is hammered adds no calls", async () => {
    const fake = fakeProvider("p", { devices: [plain("a")] });
    const { runtime } = await runMachine([fake], {
      safety: { safe_state: { hooks: [setSpeed("p/a", 0)] } },
    });
    await Promise.all(Array.from({ length: 50 }, () => runtime.emergencyStop()));
    await runtime.emergencyStop();
    expect(fake.ran()).toEqual(["a.set_speed(0)", "a.set_speed(0)"]);
  });

  it("wins over a clear that is under way", async () => {
    const { runtime } = await runMachine([]);
    await runtime.emergencyStop();
    const clearing = outcome(runtime.clearEmergencyStop());
    await Promise.resolve();
    expect(await runtime.emergencyStop()).toMatchObject({ latchSaved: true });
    expect(await clearing).toBe("EMERGENCY_STOP");
    expect(runtime.safety().latch).toBeDefined();
    expect(existsSync(join(runtime.dataDir, "stop-latch.json"))).toBe(true);
  });

  it("enters FAULT, where hooks may not undo the safe state, and clearing moves nothing", async () => {
    const fake = fakeProvider("p");
    const hooks = {
      after_transition: [{ to: "FAULT" as const, calls: [setSpeed("p/motor", 50)] }],
    };
    const { runtime } = await runMachine([fake], {
      automation: withModes({ mode_transition_hooks: hooks }),
    });
    await runtime.setMode("MANUAL");
    await runtime.setMode("AUTO");
    expect(await runtime.emergencyStop()).toMatchObject({ faultEngaged: true });
    await runtime.setMode("MANUAL");
    expect(await outcome(runtime.setMode("AUTO"))).toBe("EMERGENCY_STOP");
    await runtime.clearEmergencyStop();
    expect([runtime.mode, fake.ran()]).toEqual(["MANUAL", ["motor.safe_state()"]]);
  });

  it("lets FAULT hooks through when they are all that a machine has", async () => {
    const fake = fakeProvider("p", { devices: [plain("motor")] });
    const hooks = {
      before_transition: [{ to: "FAULT" as const, calls: [setSpeed("p/motor", 0)] }],
    };
    const { runtime } = await runMachine([fake], {
      automation: withModes({ mode_transition_hooks: hooks }),
    });
    expect(await runtime.emergencyStop()).toMatchObject({ method: "none", achieved: false });
    await expect.poll(() => fake.ran()).toEqual(["motor.set_speed(0)"]);
  });
});

describe("the safe state", () => {
  it("is the functions, then the hooks in order, at the start and at the end too", async () => {
    const fake = fakeProvider("p", {
      devices: [plain("a"), plain("b"), plain("c"), { id: "own" }],
    });
    const hooks = [
      setSpeed("p/b", 2),
      setSpeed("p/gone", 0),
      setSpeed("p/a", -1),
      setSpeed("p/a", 1),
    ];
    const { runtime, atStart, logText } = await runMachine([fake], {
      safety: { safe_state: { hooks, setpoints: [setSpeed("p/c", 7)], zero_is_safe: true } },
    });
    const expected = ["own.safe_state()", "b.set_speed(2)", "a.set_speed(1)"];
    expect(atStart).toEqual([expected]);
    expect(logText()).toMatch(
      /cannot run: there is no device p\/gone.*will not make these safe.*p\/c/s,
    );
    const { startup, latch } = runtime.safety();
    expect(latch).toBeUndefined();
    expect(startup).toMatchObject({
      method: "hooks",
      achieved: false,
      uncovered: [{ handle: "p/c" }],
    });
    expect(startup?.actions.flatMap(({ failure }) => failure ?? [])).toMatchObject([
      { cause: "config", code: "DEVICE_NOT_FOUND" },
      { cause: "config", code: "OUT_OF_RANGE" },
    ]);
    await runtime.stop();
    expect(fake.ran()).toEqual(expected);
  });

  it("without hooks is setpoints, then zeros, past every policy, but never a bare call", async () => {
    const fake = fakeProvider("p", {
      devices: [plain("a", ["set_speed", "jog", "start", "identify"]), { id: "own" }],
    });
    const { runtime, atStart } = await runMachine([fake], {
      safety: {
        on_startup: "leave",
        safe_state: { setpoints: [setSpeed("p/a", 5)], zero_is_safe: true },
      },
    });
    expect([atStart, runtime.safety().startup]).toEqual([[[]], undefined]);
    runtime.leases.acquire("p/a", { holder: "ann", durationMs: 60_000 });
    expect(await runtime.emergencyStop()).toMatchObject({
      method: "mixed",
      uncovered: [{ handle: "p/a", functions: ["start"] }],
    });
    expect(fake.ran()).toEqual(["own.safe_state()", "a.set_speed(5)", "a.jog(0)"]);
  });

  it("called directly goes first, and what waited for that device does not follow it", async () => {
    const fake = fakeProvider("p", { devices: [{ id: "a" }, { id: "b" }], hold: ["start"] });
    const { runtime } = await runMachine([fake]);
    void runtime.call("p/b", "start");
    await expect.poll(() => fake.got()).toContain("b.start()");
    const calls = ["p/a", "p/b"].map((handle) =>
      outcome(runtime.call(handle, "set_speed", { rpm: 1 })),
    );
    calls.push(outcome(runtime.call("p/a", "safe_state")));
    fake.set({ hold: [] });
    expect(await Promise.all(calls)).toEqual(["MADE_SAFE", "ok", "ok"]);
    expect(fake.ran()).toEqual(["b.start()", "a.safe_state()", "b.set_speed(1)"]);
  });
});

describe("the latch", () => {
  it.each([
    ["of format 1", '{"version":1,"at":1780000000000,"reason":"smoke"}', "smoke"],
    ["that is empty", "", "unreadable"],
    ["that is cut off", '{"version":1,"at":17', "unreadable"],
    ["that holds null", "null", "unreadable"],
    ["of a later format", '{"version":99,"latched":false}', "unknown form"],
  ])("%s counts as engaged", async (_, content, reason) => {
    const { runtime } = await runMachine(
      [],
      {},
      { dataDir: tempFolder({ "stop-latch.json": content }) },
    );
    expect(runtime.safety().latch?.reason).toContain(reason);
    await runtime.clearEmergencyStop();
    expect(existsSync(join(runtime.dataDir, "stop-latch.json"))).toBe(false);
  });

  it("that is a folder counts as engaged, and makes even a machine that is to be left alone safe", async () => {
    const dataDir = tempFolder();
    mkdirSync(join(dataDir, "stop-latch.json"));
    const { runtime, atStart } = await runMachine(
      [fakeProvider("p")],
      { safety: { on_startup: "leave" } },
      { dataDir },
    );
    expect(atStart).toEqual([["motor.safe_state()"]]);
    expect(await outcome(runtime.call("p/motor", "start"))).toBe("EMERGENCY_STOP");
  });

  it("is stored with its format's version", async () => {
    const { runtime } = await runMachine([]);
    await runtime.emergencyStop({ reason: "smoke" });
    const stored = JSON.parse(readFileSync(join(runtime.dataDir, "stop-latch.json"), "utf8"));
    expect(stored).toEqual({ version: 1, at: expect.any(Number), reason: "smoke" });
  });

  it("on a full disk leaves stops, reads and clearing working", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine(
      [fake],
      {},
      {
        log: () => {
          throw new Error("ENOSPC");
        },
      },
    );
    symlinkSync("/dev/full", join(runtime.dataDir, "stop-latch.json"));
    await runtime.call("p/motor", "set_speed", { rpm: 5 });
    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true });
    expect(runtime.state.signal("p/motor", "speed")).toMatchObject({ value: 0, quality: "OK" });
    await runtime.clearEmergencyStop();
  });

  it("that cannot be stored still holds, and the answer says so", async () => {
    const dataDir = join(tempFolder({ file: "" }), "file", "data");
    const { runtime, logText } = await runMachine([fakeProvider("p")], {}, { dataDir });
    expect(logText()).toContain("a stop will not survive a restart");
    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, latchSaved: false });
    expect(await outcome(runtime.call("p/motor", "start"))).toBe("EMERGENCY_STOP");
    await runtime.clearEmergencyStop();
    await runtime.call("p/motor", "start");
  });
});
