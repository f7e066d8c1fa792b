import { expect, it } from "vitest";
import { modes, startRig } from "../../app/testing/rig.js";

const TERMS = { holder: "jog panel", durationMs: 500 };

it("makes the device safe when a lease runs out, and not when it is renewed or released", async () => {
  const { runtime, provider, clock, call } = await startRig();
  const { token } = runtime.leases.acquire("p/a", TERMS);
  await clock.pass(400);
  runtime.leases.renew(token);
  await clock.pass(400);
  expect(runtime.leases.renew(token, 50).expiresInMs).toBe(50);
  expect(provider.take()).toEqual([]);

  await clock.pass(50);
  expect(await call("a", "start", {}, { lease: token })).toBe("LEASE_EXPIRED");
  expect(provider.take()).toEqual(["a.safe_state()"]);

  runtime.leases.release(runtime.leases.acquire("p/a", TERMS).token);
  await clock.pass(1000);
  expect(provider.take()).toEqual([]);
  expect(() => runtime.leases.release(token)).toThrow("expired or was released");
});

it("does not let a late timer save a lease", async () => {
  const { runtime, provider, clock, call } = await startRig();
  const { token } = runtime.leases.acquire("p/a", TERMS);
  clock.stall(500);

  expect(await call("a", "start", {}, { lease: token })).toBe("LEASE_EXPIRED");
  expect(() => runtime.leases.renew(token)).toThrow("expired");
  await clock.pass(0);
  expect(provider.take()).toEqual(["a.safe_state()"]);
});

it("keeps others from driving or leasing, but not from reading", async () => {
  const { runtime, provider, call } = await startRig();
  const { token } = runtime.leases.acquire("p/a", TERMS);

  expect(() => runtime.leases.acquire("p/a", TERMS)).toThrow('"jog panel" holds a lease on p/a');
  expect(await call("a", "set", { rpm: 1 })).toBe("LEASE_HELD");
  await call("a", "identify");
  await call("a", "set", { rpm: 2 }, { lease: token });
  expect(provider.take()).toEqual(["a.identify()", "a.set(2)"]);
  expect(runtime.leases.list()).toEqual([
    { ...TERMS, handle: "p/a", covers: ["p/a"], expiresInMs: 500 },
  ]);
});

it("demands one where the function does, except of a tree", async () => {
  const { runtime, provider, call } = await startRig(undefined, modes());
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");

  expect(await call("a", "jog", {}, { source: "script" })).toBe("LEASE_REQUIRED");
  expect(await call("a", "jog", {}, { source: "tree" })).toBe("ok");
  expect(provider.take()).toEqual(["a.jog()"]);
});

it("ends the leases on a provider that is removed, and no others", async () => {
  const { runtime, machine } = await startRig();
  const { token } = runtime.leases.acquire("p/a", TERMS);
  machine.leases.releaseAll("other");
  expect(machine.leases.tokenOn(runtime.device("p/a"))).toBe(token);
  await runtime.removeProvider("p");
  expect(runtime.leases.list()).toEqual([]);
});

it.each([
  [{ holder: "" }, "needs a holder"],
  [{ holder: 5 }, "needs a holder"],
  [{ holder: "x".repeat(201) }, "needs a holder"],
  [{ durationMs: 0 }, "a lease lasts from 1"],
  [{ durationMs: NaN }, "a lease lasts from 1"],
  [{ durationMs: "5" }, "a lease lasts from 1"],
])("refuses the terms %j", async (terms, problem) => {
  const { runtime } = await startRig();
  expect(() => runtime.leases.acquire("p/a", { ...TERMS, ...terms })).toThrow(problem);
});
