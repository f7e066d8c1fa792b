import { describe, expect, it } from "vitest";
import { codeOf, modes, startRig } from "../../app/testing/rig.js";

describe("the mode", () => {
  it.each([
    ["IDLE", "BLOCK", ""],
    ["MANUAL", "BLOCK", "operator script provider"],
    ["AUTO", "BLOCK", "script tree provider"],
    ["AUTO", "OVERRIDE", "operator script tree provider"],
    ["FAULT", "BLOCK", "operator"],
  ])("%s with policy %s lets these drive: %s", async (mode, policy, allowed) => {
    const { runtime, provider, call } = await startRig(
      undefined,
      modes({ manual_gating_policy: policy }),
    );
    if (mode !== "IDLE") await runtime.setMode("MANUAL");
    await runtime.setMode(mode);
    provider.take();

    for (const source of ["operator", "script", "tree", "provider"])
      await call("a", "label", { text: source }, { source });

    expect(
      provider
        .take()
        .join(" ")
        .replaceAll(/a\.label\((\w+)\)/g, "$1"),
    ).toBe(allowed);
  });

  it("is reported ahead of a fault in the call itself", async () => {
    const { runtime, call } = await startRig(undefined, modes());
    const faults = () =>
      Promise.all([call("nothing", "set"), call("a", "nothing"), call("a", "set", { rpm: -1 })]);

    expect(await faults()).toEqual(["MODE_REFUSED", "MODE_REFUSED", "MODE_REFUSED"]);
    expect(await call("a", "safe_state", { extra: 1 })).toBe("INVALID_ARGUMENT");
    await runtime.setMode("MANUAL");
    expect(await faults()).toEqual(["DEVICE_NOT_FOUND", "FUNCTION_NOT_FOUND", "OUT_OF_RANGE"]);
    expect(await call("a", "set", [5])).toBe("INVALID_ARGUMENT");
  });

  it("must be one that the function allows", async () => {
    const { runtime, provider, call } = await startRig(undefined, modes());
    await runtime.setMode("MANUAL");
    expect(await call("a", "home", {}, { source: "script" })).toBe("MODE_REFUSED");
    await runtime.setMode("AUTO");
    expect(await call("a", "home", {}, { source: "script" })).toBe("ok");
    expect(provider.take()).toEqual(["a.home()"]);
  });
});

it("keeps calls of a function as far apart as it declares", async () => {
  const { runtime, provider, clock, call } = await startRig();
  await call("a", "pulse");
  await clock.pass(60);
  await expect(runtime.call("p/a", "pulse")).rejects.toMatchObject({
    code: "RATE_LIMITED",
    details: { retryInMs: 40 },
  });
  await clock.pass(40);
  await call("a", "pulse");
  expect(provider.take()).toEqual(["a.pulse()", "a.pulse()"]);
});

it("judges a waiting call's interval at its turn, not when others are reviewed", async () => {
  const { runtime, provider, clock, call } = await startRig({ a: {}, b: {} });
  provider.holding.add("pulse");
  const calls = [call("a", "pulse")];
  await clock.pass(100);
  calls.push(call("a", "pulse"), call("a", "pulse"));
  provider.finish();
  await clock.pass(0);
  runtime.leases.acquire("p/b", { holder: "x", durationMs: 1000 });
  await clock.pass(100);
  provider.holding.clear();
  provider.finish();

  expect(await Promise.all(calls)).toEqual(["ok", "ok", "ok"]);
  expect(provider.take()).toHaveLength(3);
});

it("lets a function that only reads, and safe_state, through a stop", async () => {
  const { runtime, provider, call } = await startRig();
  await runtime.emergencyStop();
  provider.take();

  expect(await call("a", "start")).toBe("EMERGENCY_STOP");
  await call("a", "identify");
  await call("a", "safe_state");
  expect(provider.take()).toEqual(["a.identify()", "a.safe_state()"]);
});

describe("a waiting call", () => {
  async function withOneRunning() {
    const rig = await startRig();
    rig.provider.holding.add("start");
    void rig.call("a", "start");
    await rig.clock.pass(0);
    return rig;
  }

  it("is withdrawn by its own signal alone", async () => {
    const { provider, call } = await withOneRunning();
    const withdrawal = new AbortController();
    const withdrawn = call("a", "set", { rpm: 1 }, { signal: withdrawal.signal });
    const kept = call("a", "set", { rpm: 2 });
    withdrawal.abort();
    provider.finish();

    expect([await withdrawn, await kept]).toEqual(["CANCELLED", "ok"]);
    expect(provider.take()).toEqual(["a.start()", "a.set(2)"]);
  });

  it("is not sent to a provider that is being removed", async () => {
    const { runtime, provider, call } = await withOneRunning();
    const waiting = call("a", "set", { rpm: 1 });
    const removed = runtime.removeProvider("p");
    provider.finish();
    await removed;

    expect(await waiting).toBe("PROVIDER_UNAVAILABLE");
    expect(provider.take()).toEqual(["a.start()", "a.safe_state()"]);
  });
});

it("sends nothing that was checked against a device which has changed since", async () => {
  const { runtime, machine, provider } = await startRig();
  const device = runtime.device("p/a");
  provider.devices = { a: { functions: ["start", "safe_state"] } };
  await runtime.rediscover("p");
  provider.take();

  const checked = { device, spec: device.functions[1], args: {} };
  expect(await codeOf(machine.router.send(checked, { source: "operator" }))).toBe(
    "PROVIDER_UNAVAILABLE",
  );
  expect(provider.take()).toEqual([]);
});

it("gives a call's results with their types, and tells of the call", async () => {
  const { runtime, provider, eventsOf } = await startRig();
  provider.results = { serial: { type: "string", value: "X1" } };

  expect(await runtime.call("p/a", "identify", {}, { caller: "me" })).toEqual({
    results: { serial: "X1" },
    types: { serial: "string" },
    operationId: "",
  });
  expect(eventsOf("call").at(-1)).toMatchObject({ function: "identify", caller: "me" });
});
