import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";

describe("a call", () => {
  it("is read back before it resolves, and returns its results", async () => {
    const fake = fakeProvider("p");
    const { runtime, eventsOf } = await runMachine([fake], { polling: { interval_ms: 60_000 } });
    await runtime.call("p/motor", 1, { rpm: 7n }, { caller: "me" });
    expect(runtime.state.signal("p/motor", "speed")?.value).toBe(7);
    expect(await runtime.call("p/motor", "identify")).toEqual({
      results: { serial: 2n ** 64n - 1n },
      types: { serial: "uint64" },
      operationId: "",
    });
    expect(eventsOf("call").at(-2)).toMatchObject({
      handle: "p/motor",
      function: "set_speed",
      args: { rpm: { type: "double", value: 7 } },
      source: "operator",
      caller: "me",
      error: undefined,
    });
  });

  it("never reaches the provider when it is wrong", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    const wrong: [string, string | number, unknown, string, RegExp][] = [
      ["motor", "start", {}, "INVALID_HANDLE", /provider\/device/],
      ["q/motor", "start", {}, "PROVIDER_NOT_FOUND", /"q"/],
      ["p/moter", "start", {}, "DEVICE_NOT_FOUND", /did you mean "p\/motor"/],
      ["p/motor", "set_sped", {}, "FUNCTION_NOT_FOUND", /did you mean "set_speed"/],
      ["p/motor", 99, {}, "FUNCTION_NOT_FOUND", /id 99/],
      ["p/motor", "set_speed", {}, "INVALID_ARGUMENT", /"rpm".*required/],
      ["p/motor", "set_speed", { rpm: "5" }, "INVALID_ARGUMENT", /double/],
      ["p/motor", "set_speed", { rpm: 1, rmp: 1 }, "INVALID_ARGUMENT", /"rmp".*unknown/],
      ["p/motor", "set_speed", { rpm: NaN }, "INVALID_ARGUMENT", /finite/],
      ["p/motor", "dose", { ml: Infinity }, "INVALID_ARGUMENT", /finite/],
      ["p/motor", "dose", { ml: 2n ** 53n + 1n }, "INVALID_ARGUMENT", /double/],
      ["p/motor", "set_speed", { rpm: -0.1 }, "OUT_OF_RANGE", /minimum of 0/],
      ["p/motor", "set_speed", [5], "INVALID_ARGUMENT", /by name/],
      ["p/motor", "set_speed", null, "INVALID_ARGUMENT", /by name/],
      ["p/motor", "start", new Map([["rpm", 1]]), "INVALID_ARGUMENT", /by name/],
      ["p/motor", "start", Promise.resolve({ rpm: 1 }), "INVALID_ARGUMENT", /by name/],
      [{ id: 1n }, "start", {}, "INVALID_HANDLE", /provider\/device/],
    ];
    for (const [handle, name, args, code, text] of wrong) {
      await expect(runtime.call(handle, name, args as never)).rejects.toMatchObject({
        code,
        message: expect.stringMatching(text),
      });
    }
    expect(await outcome(runtime.call("p/motor", "start", {}, { source: "hook" as never }))).toBe(
      "INVALID_ARGUMENT",
    );
    expect(fake.ran()).toEqual([]);
  });

  it("passes on the provider's refusal", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    fake.set({ failing: { call: "FAILED_PRECONDITION" } });
    await expect(runtime.call("p/motor", "start")).rejects.toMatchObject({
      code: "FAILED_PRECONDITION",
      message: "p/motor start: as scripted",
    });
  });

  it("obeys its function's allowed modes and minimum interval", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    expect(await outcome(runtime.call("p/motor", "home"))).toBe("MODE_REFUSED");
    // All three wait behind the first call, so they are judged again as their turn comes.
    const calls = ["start", "pulse", "pulse"].map((name) => outcome(runtime.call("p/motor", name)));
    expect(await Promise.all(calls)).toEqual(["ok", "ok", "RATE_LIMITED"]);
    expect(fake.ran()).toEqual(["motor.start()", "motor.pulse()"]);
  });

  it("can be withdrawn while it waits", async () => {
    const fake = fakeProvider("p", { hold: ["start"] });
    const { runtime } = await runMachine([fake]);
    const abort = new AbortController();
    const first = runtime.call("p/motor", "start", {}, abort);
    const second = outcome(runtime.call("p/motor", "dose", { ml: 1 }, abort));
    await expect.poll(() => fake.got()).toContain("motor.start()");
    abort.abort();
    expect(await second).toBe("CANCELLED");
    fake.set({ hold: [] });
    await first;
    expect(fake.ran()).toEqual(["motor.start()"]);
  });

  it("is not sent when it is refused for a signal that is none", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    const refused = outcome(
      runtime.call("p/motor", "start", {}, { signal: new AbortController() }),
    );
    await runtime.call("p/motor", "identify");
    expect([fake.ran(), await refused]).toEqual([["motor.identify()"], "INVALID_ARGUMENT"]);
  });
});

describe("a flood of calls", () => {
  const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

  async function behindOneCall(settings = {}) {
    const fake = fakeProvider("p", { hold: ["start"] }, settings);
    const { runtime } = await runMachine([fake]);
    const first = runtime.call("p/motor", "start");
    await expect.poll(() => fake.got()).toContain("motor.start()");
    const release = () => (fake.set({ hold: [] }), first);
    return { fake, runtime, release };
  }

  it("runs whole and in order up to 64, however long that takes", async () => {
    const { fake, runtime, release } = await behindOneCall();
    fake.set({ workMs: { set_speed: 20 } });
    const calls = range(64).map((rpm) => runtime.call("p/motor", "set_speed", { rpm }));
    await Promise.all([release(), ...calls]);
    expect(fake.ran().slice(1)).toEqual(range(64).map((rpm) => `motor.set_speed(${rpm})`));
  });

  it("past the bound ends on the latest setpoint, and tells the rest", async () => {
    const { fake, runtime, release } = await behindOneCall();
    const calls = range(1000).map((rpm) => outcome(runtime.call("p/motor", "set_speed", { rpm })));
    await release();
    expect(await Promise.all(calls)).toEqual([...Array(999).fill("SUPERSEDED"), "ok"]);
    expect(fake.ran()).toEqual(["motor.start()", "motor.set_speed(1000)"]);
  });

  it("refuses what is no setpoint, and supersedes none that a step depends on", async () => {
    const { fake, runtime, release } = await behindOneCall({ max_queued_calls: 3 });
    const speed = (rpm: number) => outcome(runtime.call("p/motor", "set_speed", { rpm }));
    const dose = (ml: number) => outcome(runtime.call("p/motor", "dose", { ml }));
    const calls = [speed(1), dose(1), speed(2), dose(2), speed(3)];
    await release();
    expect(await Promise.all(calls)).toEqual(["ok", "ok", "SUPERSEDED", "QUEUE_FULL", "ok"]);
    expect(fake.ran().slice(1)).toEqual([
      "motor.set_speed(1)",
      "motor.dose(1)",
      "motor.set_speed(3)",
    ]);
  });

  it("drops a backlog rather than let motion lag by seconds", async () => {
    const { fake, runtime, release } = await behindOneCall();
    fake.set({ workMs: { dose: 200 } });
    const calls = range(100).map((ml) => outcome(runtime.call("p/motor", "dose", { ml })));
    await release();
    const outcomes = await Promise.all(calls);
    expect(fake.ran().length).toBeLessThanOrEqual(1 + 6);
    expect(outcomes.filter((code) => code !== "QUEUE_FULL")).toEqual(
      fake
        .ran()
        .slice(1)
        .map(() => "ok"),
    );
  });

  it("starves no poll", async () => {
    const fake = fakeProvider("p", {
      devices: [{ id: "motor" }, { id: "other" }],
      workMs: { readSignals: 4 },
    });
    const { runtime } = await runMachine([fake]);
    const before = runtime.state.signal("p/other", "speed")!.timestamp;
    let isFlooding = true;
    const floods = range(8).map(async () => {
      while (isFlooding) await runtime.call("p/motor", "start");
    });
    await expect
      .poll(() => runtime.state.signal("p/other", "speed")!.timestamp)
      .toBeGreaterThan(before + 200);
    isFlooding = false;
    await Promise.all(floods);
  });
});
