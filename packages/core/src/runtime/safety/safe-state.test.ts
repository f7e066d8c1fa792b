import { describe, expect, it } from "vitest";
import { modes, startRig } from "../../app/testing/rig.js";

const to = (device, function_name, args = {}) => ({
  device_handle: `p/${device}`,
  function_name,
  args,
});
const safeState = (safe_state) => ({ safety: { safe_state } });
const DEVICES = { own: {}, bare: { functions: ["set", "start", "label", "identify"] } };

describe("a stop", () => {
  it.each([
    ["functions", {}, [], ["set", "start", "label"]],
    ["zero", { zero_is_safe: true }, ["bare.set(0)"], ["start", "label"]],
    [
      "setpoints",
      { setpoints: [to("bare", "set", { rpm: 3 })] },
      ["bare.set(3)"],
      ["start", "label"],
    ],
    [
      "mixed",
      { setpoints: [to("bare", "label", { text: "off" })], zero_is_safe: true },
      ["bare.label(off)", "bare.set(0)"],
      ["start"],
    ],
    [
      "hooks",
      { hooks: [to("bare", "set", { rpm: 1 })], setpoints: [to("bare", "set", { rpm: 3 })] },
      ["bare.set(1)"],
      undefined,
    ],
  ])("by %s sends its calls, and names what it leaves", async (method, config, sent, left) => {
    const { runtime, provider } = await startRig(DEVICES, safeState(config));
    const uncovered = left ? [{ handle: "p/bare", functions: left }] : [];

    expect(await runtime.emergencyStop()).toMatchObject({ method, achieved: true, uncovered });
    expect(provider.take()).toEqual(["own.safe_state()", ...sent]);
  });

  it("achieves nothing where there is nothing to send", async () => {
    const { runtime } = await startRig({ bare: DEVICES.bare });
    expect(await runtime.emergencyStop()).toMatchObject({ method: "none", achieved: false });
  });

  it("goes on after a call that fails or fits nothing, and reports both", async () => {
    const hooks = [{ device_handle: "p/gone", function_id: 7 }, to("bare", "set", { rpm: 1 })];
    const { runtime, provider, log } = await startRig(DEVICES, safeState({ hooks }));
    expect(log).toContainEqual(expect.stringMatching(/^error: .* cannot run: .*p\/gone/));
    provider.failing.set("safe_state", "INTERNAL");

    const { achieved, actions } = await runtime.emergencyStop();

    expect(provider.take()).toEqual(["own.safe_state()", "bare.set(1)"]);
    expect(achieved).toBe(false);
    expect(actions.map((action) => [action.function, action.failure?.cause])).toEqual([
      ["safe_state", "run"],
      ["set", undefined],
      ["7", "config"],
    ]);
  });

  it("passes on a provider's word that it cannot see the effect", async () => {
    const { runtime, provider } = await startRig();
    provider.results = { unverified: { type: "string", value: "the relay has no feedback" } };
    const { actions } = await runtime.emergencyStop();
    expect(actions).toMatchObject([{ confirmed: true, unverified: "the relay has no feedback" }]);
  });

  it("calls a safe_state that has a gap, and still counts its device as uncovered", async () => {
    const { runtime, provider } = await startRig({
      a: { functions: ["set", "safe_state"], tags: { "bowler.safe_gap": "the fan" } },
    });
    const { uncovered } = await runtime.emergencyStop();
    expect(provider.take()).toEqual(["a.safe_state()"]);
    expect(uncovered).toMatchObject([{ handle: "p/a" }]);
  });

  it("keeps its lines in the log short", async () => {
    const many = (script) =>
      Array.from({ length: 12 }, (_, n) => [script.functions[0] + n, script]);
    const devices = [...many({ functions: ["start"] }), ...many({ functions: ["safe_state"] })];
    const { runtime, provider, log } = await startRig(Object.fromEntries(devices));
    provider.failing.set("safe_state", "INTERNAL");
    await runtime.emergencyStop();

    expect(log).toContainEqual(expect.stringMatching(/will not make .* p\/start9 and 2 more$/));
    await expect.poll(() => log.at(-1)).toMatch(/not everything was made safe.*; and 7 more$/);
  });
});

it("warns of devices that FAULT would leave running", async () => {
  const before_transition = [{ from: "AUTO", to: "FAULT", calls: [to("hooked", "start")] }];
  const { runtime, log } = await startRig(
    { ...DEVICES, hooked: DEVICES.bare, sensor: { functions: [] } },
    modes({ mode_transition_hooks: { before_transition } }),
  );
  expect(runtime.safety().uncoveredInFault.map(({ handle }) => handle)).toEqual(["p/bare"]);
  expect(log).toContain("warn: no hook for AUTO to FAULT makes these safe: p/bare");
});

it("makes safe only the devices that are named, even those without signals", async () => {
  const config = safeState({ hooks: [to("gone", "set")] });
  const { runtime, provider } = await startRig({ a: { signals: {} }, b: {} }, config);
  expect(await runtime.makeSafe("p/a")).toMatchObject({ achieved: true });
  expect(provider.take()).toEqual(["a.safe_state()"]);
});

it("reports a shutdown that was not confirmed", async () => {
  const { runtime, provider } = await startRig();
  provider.failing.set("safe_state", "UNAVAILABLE");
  await runtime.stop();
  expect(runtime.safety().shutdown).toMatchObject({
    achieved: false,
    actions: [{ handle: "p/a" }],
  });
});
