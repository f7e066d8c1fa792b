import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";

// The relay's readings may not turn stale by chance, or a busy test machine would stop it.
const polling = { interval_ms: 20 };
const relay = (script = {}) => fakeProvider("relay", script, { poll_interval_ms: 400 });
const status = { signal: "relay/motor/estop" };

describe("the hardware stop", () => {
  it("engages the software stop, which holds until both are released", async () => {
    const [chain, drive] = [relay(), fakeProvider("drive")];
    const devices = [{ handle: "drive/motor", expect: "power_loss" as const }];
    const { runtime, eventsOf } = await runMachine([chain, drive], {
      polling,
      safety: { stop_chain: { status, devices } },
    });
    expect(runtime.safety()).toMatchObject({ latch: undefined, stopChain: { state: "clear" } });

    chain.set({ estop: true });
    await expect.poll(() => drive.ran()).toEqual(["motor.safe_state()"]);
    expect(await outcome(runtime.clearEmergencyStop())).toBe("STOP_CHAIN_HOLDS");
    await expect.poll(() => runtime.safety().stopChain.mismatches).toMatchObject(devices);
    drive.set({ failing: { readSignals: "UNAVAILABLE" } });
    await expect
      .poll(() => runtime.safety().stopChain)
      .toMatchObject({ expectedLosses: ["drive/motor"], mismatches: [] });

    chain.set({ estop: false });
    await expect.poll(() => runtime.safety().stopChain.state).toBe("clear");
    expect(await outcome(runtime.call("drive/motor", "start"))).toBe("EMERGENCY_STOP");
    await runtime.clearEmergencyStop();
    expect(eventsOf("stop_chain_change").map(({ state }) => state)).toEqual([
      "clear",
      "in_force",
      "clear",
    ]);
    expect(eventsOf("stop_chain_mismatch").map(({ raised }) => raised)).toEqual([true, false]);
  });

  it.each(["SIGSTOP", "SIGKILL"] as const)(
    "counts as unknown when its provider gets %s",
    async (signal) => {
      const [chain, drive] = [
        fakeProvider("relay", {}, { poll_interval_ms: 150 }),
        fakeProvider("drive"),
      ];
      const { runtime } = await runMachine([chain, drive], { safety: { stop_chain: { status } } });
      chain.signal(signal);
      await expect.poll(() => drive.ran()).toEqual(["motor.safe_state()"]);
      expect(runtime.safety().stopChain.state).toBe("unknown");
      if (signal === "SIGSTOP") chain.signal("SIGCONT");
    },
  );

  it.each([
    [{ signal: "relay/motor/speed" }, "unknown", "not a bool"],
    [{ signal: "relay/motor/estpo" }, "unknown", "no reading"],
    [{ ...status, active: false }, "in_force", "is false"],
  ])("holds from the start with the status %j", async (status, state, reason) => {
    const { runtime } = await runMachine([relay()], { safety: { stop_chain: { status } } });
    expect(runtime.safety()).toMatchObject({
      latch: {},
      stopChain: { state, reason: expect.stringContaining(reason) },
    });
  });

  it("is inferred from its devices when it has no status signal", async () => {
    const fake = relay({
      devices: [{ id: "a" }, { id: "b" }],
      failing: { "readSignals a": "UNAVAILABLE" },
    });
    const { runtime } = await runMachine([fake], {
      safety: { stop_chain: { devices: ["relay/a", "relay/b"] } },
    });
    expect(runtime.safety().stopChain.state).toBe("clear");
    fake.set({ failing: { readSignals: "UNAVAILABLE" } });
    await expect
      .poll(() => runtime.safety())
      .toMatchObject({ latch: {}, stopChain: { state: "in_force" } });
  });

  it("is not tripped by an orderly shutdown", async () => {
    const { runtime } = await runMachine([relay()], { safety: { stop_chain: { status } } });
    await runtime.stop();
    expect(runtime.safety().latch).toBeUndefined();
  });
});
