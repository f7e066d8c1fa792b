import type { Mode } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine, setSpeed, withModes } from "../support/machine.js";

const start = { device_handle: "p/motor", function_name: "start" };
const broken = { device_handle: "p/motor", function_name: "nothing" };

describe("modes", () => {
  it("do not exist without automation, where calls work at once", async () => {
    const { runtime } = await runMachine([fakeProvider("p")]);
    expect([runtime.mode, await outcome(runtime.setMode("AUTO"))]).toEqual([
      "MANUAL",
      "AUTOMATION_DISABLED",
    ]);
    await runtime.call("p/motor", "start");
  });

  it("follow the table of transitions", async () => {
    const { runtime } = await runMachine([], { automation: withModes() });
    const walk: [Mode, boolean][] = [
      ["IDLE", true], ["AUTO", false], ["FAULT", true], ["IDLE", false], ["AUTO", false], ["MANUAL", true],
      ["AUTO", true], ["IDLE", false], ["MANUAL", true], ["FAULT", true], ["MANUAL", true], ["IDLE", true],
    ]; // prettier-ignore
    for (const [mode, isAllowed] of walk) {
      const before = runtime.mode;
      expect(await outcome(runtime.setMode(mode))).toBe(isAllowed ? "ok" : "INVALID_TRANSITION");
      expect(runtime.mode).toBe(isAllowed ? mode : before);
    }
    expect(await outcome(runtime.setMode("manual" as Mode))).toBe("INVALID_ARGUMENT");
  });

  it.each([
    ["BLOCK", { IDLE: "", MANUAL: "operator script", AUTO: "script tree", FAULT: "operator" }],
    [
      "OVERRIDE",
      { IDLE: "", MANUAL: "operator script", AUTO: "operator script tree", FAULT: "operator" },
    ],
  ] as const)("decide who may drive, under %s", async (manual_gating_policy, allowed) => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake], {
      automation: withModes({ manual_gating_policy }),
    });
    for (const [mode, sources] of Object.entries(allowed)) {
      await runtime.setMode(mode as Mode);
      fake.forget();
      for (const source of ["operator", "script", "tree"] as const) {
        const expected = sources.includes(source) ? "ok" : "MODE_REFUSED";
        expect(
          await outcome(runtime.call("p/motor", "start", {}, { source })),
          `${source} in ${mode}`,
        ).toBe(expected);
      }
      expect(fake.ran().filter((call) => call === "motor.start()")).toHaveLength(
        sources.split(" ").filter(Boolean).length,
      );
      await runtime.call("p/motor", "safe_state");
    }
  });

  it("run the hooks that match, and make devices safe on the way into IDLE and FAULT", async () => {
    const fake = fakeProvider("p");
    const mode_transition_hooks = {
      before_transition: [
        { from: "MANUAL" as const, calls: [setSpeed("p/motor", 1)] },
        { to: "IDLE" as const, fail_on_error: false, calls: [broken, setSpeed("p/motor", 2)] },
        { to: "FAULT" as const, calls: [broken, setSpeed("p/motor", 3)] },
      ],
      after_transition: [{ from: "MANUAL" as const, calls: [broken, setSpeed("p/motor", 4)] }],
    };
    const { runtime, eventsOf } = await runMachine([fake], {
      automation: withModes({ mode_transition_hooks }),
    });
    const speeds = () =>
      fake
        .ran()
        .map((call) => /\d/.exec(call)?.[0] ?? "safe")
        .join(" ");
    for (const mode of ["MANUAL", "IDLE"] as const) await runtime.setMode(mode);
    expect(speeds()).toBe("1 2 safe 4");
    fake.forget();
    await runtime.setMode("MANUAL");
    await runtime.setMode("FAULT", { reason: "too hot" });
    await expect.poll(speeds).toBe("safe 1 3 4");
    expect(eventsOf("mode_change").at(-1)).toMatchObject({
      previous: "MANUAL",
      mode: "FAULT",
      reason: "too hot",
    });
  });

  it("stay as they are when a strict hook fails", async () => {
    const fake = fakeProvider("p");
    const before_transition = [{ to: "AUTO" as const, calls: [broken, start] }];
    const { runtime } = await runMachine([fake], {
      automation: withModes({ mode_transition_hooks: { before_transition } }),
    });
    await runtime.setMode("MANUAL");
    await expect(runtime.setMode("AUTO")).rejects.toMatchObject({
      code: "TRANSITION_VETOED",
      message: expect.stringContaining("nothing"),
    });
    await runtime.call("p/motor", "identify");
    expect([runtime.mode, fake.ran()]).toEqual(["MANUAL", ["motor.identify()"]]);
  });

  it("let FAULT overtake a change toward AUTO", async () => {
    const fake = fakeProvider("p", { hold: ["start"] });
    const before_transition = [{ to: "AUTO" as const, calls: [start, setSpeed("p/motor", 9)] }];
    const { runtime } = await runMachine([fake], {
      automation: withModes({ mode_transition_hooks: { before_transition } }),
    });
    await runtime.setMode("MANUAL");
    const toAuto = outcome(runtime.setMode("AUTO"));
    await expect.poll(() => fake.got()).toContain("motor.start()");
    expect(await outcome(runtime.setMode("IDLE"))).toBe("TRANSITION_CONFLICT");
    await runtime.setMode("FAULT");
    expect(await toAuto).toBe("TRANSITION_CONFLICT");
    fake.set({ hold: [] });
    await runtime.call("p/motor", "identify");
    await runtime.call("p/motor", "identify");
    expect(runtime.mode).toBe("FAULT");
    expect(fake.ran()).toEqual([
      "motor.start()",
      "motor.safe_state()",
      "motor.identify()",
      "motor.identify()",
    ]);
  });

  it("reach a sound provider's FAULT hook while another is frozen", async () => {
    const [frozen, fake] = [fakeProvider("frozen", {}, { timeout_ms: 60_000 }), fakeProvider("p")];
    const before_transition = [
      { to: "FAULT" as const, calls: [setSpeed("frozen/motor", 0), setSpeed("p/motor", 0)] },
    ];
    const { runtime } = await runMachine([frozen, fake], {
      automation: withModes({ mode_transition_hooks: { before_transition } }),
    });
    frozen.signal("SIGSTOP");
    await runtime.setMode("FAULT");
    await expect.poll(() => fake.ran()).toEqual(["motor.safe_state()", "motor.set_speed(0)"]);
    frozen.signal("SIGCONT");
    await expect.poll(() => frozen.ran()).toEqual(["motor.safe_state()", "motor.set_speed(0)"]);
  });

  it("refuse a tree's waiting call from the moment that AUTO is left", async () => {
    const fake = fakeProvider("p", { hold: ["start"] });
    const { runtime } = await runMachine([fake], { automation: withModes() });
    for (const mode of ["MANUAL", "AUTO"] as const) await runtime.setMode(mode);
    const first = runtime.call("p/motor", "start", {}, { source: "tree" });
    await expect.poll(() => fake.got()).toContain("motor.start()");
    const second = outcome(runtime.call("p/motor", "set_speed", { rpm: 9 }, { source: "tree" }));
    for (const mode of ["MANUAL", "AUTO"] as const) await runtime.setMode(mode);
    fake.set({ hold: [] });
    await first;
    expect([await second, fake.ran()]).toEqual(["MODE_REFUSED", ["motor.start()"]]);
  });

  it("re-arm a returned device on the way from MANUAL to AUTO", async () => {
    const fake = fakeProvider("p", { failing: { readSignals: "DEADLINE_EXCEEDED" } });
    const { runtime } = await runMachine([fake], { automation: withModes() });
    for (const mode of ["MANUAL", "AUTO"] as const) await runtime.setMode(mode);
    fake.set({ failing: {} });
    await expect.poll(() => runtime.state.device("p/motor")?.available).toBe(true);
    expect(runtime.safety().disarmed).toEqual(["p/motor"]);
    for (const mode of ["MANUAL", "AUTO"] as const) await runtime.setMode(mode);
    await runtime.call("p/motor", "start", {}, { source: "tree" });
  });
});
