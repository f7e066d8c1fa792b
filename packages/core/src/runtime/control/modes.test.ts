import { describe, expect, it } from "vitest";
import { codeOf, modes, startRig } from "../../app/testing/rig.js";

const label = (text) => ({ device_handle: "p/a", function_name: "label", args: { text } });
const hook = (from, to, calls, more = {}) => ({ from, to, calls, ...more });

async function startInManual(before_transition = [], after_transition = [], devices = undefined) {
  const config = modes({ mode_transition_hooks: { before_transition, after_transition } });
  const rig = await startRig(devices, config);
  await rig.runtime.setMode("MANUAL");
  rig.provider.take();
  return rig;
}

it("refuses a mode that does not exist, cannot be reached, or would run under a stop", async () => {
  const { runtime } = await startInManual();
  expect(await codeOf(runtime.setMode("manual"))).toBe("INVALID_ARGUMENT");
  await runtime.emergencyStop();
  expect(await codeOf(runtime.setMode("IDLE"))).toBe("INVALID_TRANSITION");
  await runtime.setMode("MANUAL");
  expect(await codeOf(runtime.setMode("AUTO"))).toBe("EMERGENCY_STOP");
  expect(await codeOf((await startRig()).runtime.setMode("AUTO"))).toBe("AUTOMATION_DISABLED");
});

describe("hooks", () => {
  it("run around the change, and after the safe functions of IDLE", async () => {
    const { runtime, provider, log } = await startInManual(
      [hook("*", "IDLE", [label("before")])],
      [hook("MANUAL", "*", [label("after")])],
    );
    await runtime.setMode("IDLE", { reason: "lunch" });

    expect(provider.take()).toEqual(["a.label(before)", "a.safe_state()", "a.label(after)"]);
    expect(log).toContain("info: mode MANUAL -> IDLE: lunch");
  });

  it.each([
    [true, "TRANSITION_VETOED", "MANUAL"],
    [false, "ok", "AUTO"],
  ])("that fail, with fail_on_error %s, give %s", async (fail_on_error, code, mode) => {
    const { runtime, provider } = await startInManual([
      hook("MANUAL", "AUTO", [label("check")], { fail_on_error }),
    ]);
    provider.failing.set("label", "INTERNAL");

    expect(await codeOf(runtime.setMode("AUTO"))).toBe(code);
    expect(runtime.mode).toBe(mode);
  });

  it("make no call whose id and name disagree", async () => {
    const { runtime, provider } = await startInManual([
      hook("MANUAL", "AUTO", [{ ...label("x"), function_id: 2 }], { fail_on_error: true }),
    ]);
    await expect(runtime.setMode("AUTO")).rejects.toThrow("function 2 of p/a is start, not label");
    expect(provider.take()).toEqual([]);
  });

  it("into FAULT hold it up for a quarter of a second each, at most", async () => {
    const { runtime, provider, clock } = await startInManual([hook("*", "FAULT", [label("slow")])]);
    provider.holding.add("label");
    void runtime.setMode("FAULT");
    await clock.pass(249);
    expect(provider.take()).toEqual(["a.safe_state()", "a.label(slow)"]);
    expect(runtime.mode).toBe("MANUAL");
    await clock.pass(1);
    expect(runtime.mode).toBe("FAULT");
  });

  it.each([
    [["label"], ["a.label(off)"]],
    [["label", "safe_state"], ["a.safe_state()"]],
  ])("into FAULT pass a stop only if a device has nothing else: %j", async (functions, sent) => {
    const { runtime, provider } = await startInManual([hook("*", "FAULT", [label("off")])], [], {
      a: { functions },
    });
    await runtime.emergencyStop();
    expect(provider.take()).toEqual(sent);
  });
});

describe("a change under way", () => {
  const slow = [hook("MANUAL", "AUTO", [label("first"), label("second")])];

  it("is joined by the same request, and refuses another", async () => {
    const { runtime, provider, clock } = await startInManual(slow);
    provider.holding.add("label");
    const requests = ["AUTO", "AUTO", "IDLE"].map((mode) => codeOf(runtime.setMode(mode)));
    await clock.pass(0);
    provider.holding.clear();
    provider.finish();

    expect(await Promise.all(requests)).toEqual(["ok", "ok", "TRANSITION_CONFLICT"]);
    expect(provider.take()).toEqual(["a.label(first)", "a.label(second)"]);
  });

  it.each([
    ["before", [slow, []], ["MANUAL", "FAULT"]],
    ["after", [[], slow], ["MANUAL", "AUTO", "FAULT"]],
  ])("is overtaken by FAULT in the hooks %s it, which then end", async (_, hooks, announced) => {
    const { runtime, provider, clock, eventsOf } = await startInManual(...hooks);
    provider.holding.add("label");
    const overtaken = codeOf(runtime.setMode("AUTO"));
    await clock.pass(0);
    await runtime.setMode("FAULT");
    provider.finish();
    await clock.pass(0);

    expect(await overtaken).toBe("TRANSITION_CONFLICT");
    expect(provider.take()).toEqual(["a.label(first)", "a.safe_state()"]);
    expect(eventsOf("mode_change").map(({ mode }) => mode)).toEqual(announced);
  });
});
