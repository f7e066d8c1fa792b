import type { Clock } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";

const terms = { holder: "ann", durationMs: 60_000 };
const driving = (id: string, outputs: string) => ({ id, tags: { "bowler.outputs": outputs } });
const arm = [
  driving("limb", "s1 s2"),
  driving("servo1", "s1"),
  driving("servo2", "s2"),
  { id: "lamp" },
];

describe("a lease", () => {
  it("keeps others out and names its holder, until it is released", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    expect(await outcome(runtime.call("p/motor", "jog", { rpm: 1 }))).toBe("LEASE_REQUIRED");
    const { token } = runtime.leases.acquire("p/motor", terms);
    const held = {
      code: "LEASE_HELD",
      message: expect.stringContaining('"ann"'),
      details: expect.objectContaining({ holder: "ann" }),
    };
    await expect(runtime.call("p/motor", "start")).rejects.toMatchObject(held);
    expect(() => runtime.leases.acquire("p/motor", { ...terms, holder: "bob" })).toThrow(
      expect.objectContaining(held),
    );
    expect(JSON.stringify(runtime.leases.list())).not.toContain(token);

    await runtime.call("p/motor", "jog", { rpm: 2 }, { lease: token });
    for (const name of ["identify", "safe_state"]) await runtime.call("p/motor", name);
    runtime.leases.release(token);
    await runtime.call("p/motor", "start");
    expect(fake.ran()).toEqual([
      "motor.jog(2)",
      "motor.identify()",
      "motor.safe_state()",
      "motor.start()",
    ]);
  });

  it("covers the devices that share an output", async () => {
    const { runtime } = await runMachine([fakeProvider("p", { devices: arm })]);
    const tryAll = (lease?: string) =>
      Promise.all(arm.map(({ id }) => outcome(runtime.call(`p/${id}`, "start", {}, { lease }))));
    const { token, covers } = runtime.leases.acquire("p/servo1", terms);
    expect(covers).toEqual(["p/limb", "p/servo1"]);
    expect(await tryAll()).toEqual(["LEASE_HELD", "LEASE_HELD", "ok", "ok"]);
    runtime.leases.acquire("p/servo2", { ...terms, holder: "bob" });
    expect(await tryAll(token)).toEqual(["LEASE_HELD", "ok", "LEASE_HELD", "ok"]);
  });

  it("that expires makes its devices safe, and its holder's waiting call does not follow", async () => {
    const fake = fakeProvider("p", { devices: arm, hold: ["start"] });
    const { runtime, eventsOf } = await runMachine([fake]);
    const { token: lease } = runtime.leases.acquire("p/limb", terms);
    void runtime.call("p/limb", "start", {}, { lease });
    const waiting = outcome(runtime.call("p/limb", "set_speed", { rpm: 9 }, { lease }));
    await expect.poll(() => fake.got()).toContain("limb.start()");
    runtime.leases.renew(lease, 1);
    expect(await waiting).toBe("LEASE_EXPIRED");
    fake.set({ hold: [] });
    await expect
      .poll(() => fake.ran())
      .toEqual(["limb.start()", "limb.safe_state()", "servo1.safe_state()", "servo2.safe_state()"]);
    expect(() => runtime.leases.renew(lease)).toThrow(/expired/);
    expect(eventsOf("lease_change").map(({ change }) => change)).toEqual(["acquired", "expired"]);
  });

  it("outlives its first term when it is renewed", async () => {
    const { runtime } = await runMachine([fakeProvider("p", { devices: arm })]);
    const { token } = runtime.leases.acquire("p/lamp", { ...terms, durationMs: 200 });
    runtime.leases.renew(token, 60_000);
    runtime.leases.acquire("p/limb", { holder: "bob", durationMs: 250 });
    await expect.poll(() => runtime.leases.list().map(({ holder }) => holder)).toEqual(["ann"]);
  });

  it("needs a holder and a sane term", async () => {
    const { runtime } = await runMachine([fakeProvider("p")]);
    for (const wrong of [
      { holder: "" },
      { durationMs: 0 },
      { durationMs: NaN },
      { durationMs: Infinity },
    ]) {
      expect(() => runtime.leases.acquire("p/motor", { ...terms, ...wrong })).toThrow(
        expect.objectContaining({ code: "INVALID_ARGUMENT" }),
      );
    }
  });
});

describe.each([3_600_000, -3_600_000])("a step of %i ms in the wall clock", (stepMs) => {
  it("changes no poll, lease, timeout or staleness", async () => {
    const fake = fakeProvider("p", {
      devices: [{ id: "motor", staleAfterMs: 1500 }],
      hold: ["start"],
    });
    const { runtime } = await runMachine([fake]);
    const clock: Clock = runtime.clock;
    const { token: lease } = runtime.leases.acquire("p/motor", terms);
    const call = runtime.call("p/motor", "start", {}, { lease });
    await expect.poll(() => fake.got()).toContain("motor.start()");

    const realNow = Date.now;
    Date.now = () => realNow() + stepMs;
    try {
      expect(Math.abs(clock.wall() - realNow())).toBeGreaterThan(3_000_000);
      fake.set({ hold: [] });
      await call;
      fake.forget();
      await expect.poll(() => fake.got().length).toBeGreaterThan(3);
      const reading = runtime.state.signal("p/motor", "speed")!;
      expect(reading.quality).toBe("OK");
      expect(Math.abs(reading.ageMs)).toBeLessThan(1500);
      expect(runtime.leases.list()[0]?.expiresInMs).toBeLessThanOrEqual(terms.durationMs);
      expect(fake.ran()).toEqual([]);

      fake.signal("SIGSTOP");
      await expect.poll(() => runtime.state.signal("p/motor", "speed")?.quality).toBe("STALE");
      fake.signal("SIGCONT");
    } finally {
      Date.now = realNow;
    }
  });
});
