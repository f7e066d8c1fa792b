import { describe, expect, it } from "vitest";
import { fakeProvider, type Fake } from "../support/fake.js";
import { runMachine } from "../support/machine.js";

const many = (count: number) => Array.from({ length: count }, (_, n) => ({ id: `d${n}` }));
const reads = (fake: Fake) => fake.got().filter((what) => what === "readSignals").length;
const mostAtOnce = (fake: Fake) =>
  Math.max(...fake.journal().map(({ unanswered = 0 }) => unanswered + 1));

describe("readings", () => {
  it("of a frozen provider turn stale, by their own limit or the poll period, while another's go on", async () => {
    const frozen = fakeProvider("frozen", {
      devices: [{ id: "plain" }, { id: "patient", staleAfterMs: 60_000 }],
    });
    const other = fakeProvider("other");
    const { runtime, eventsOf } = await runMachine([frozen, other]);
    frozen.signal("SIGSTOP");
    await expect
      .poll(() => eventsOf("quality_change"))
      .toContainEqual(
        expect.objectContaining({
          handle: "frozen/plain",
          signalId: "speed",
          previous: "OK",
          quality: "STALE",
        }),
      );
    expect(runtime.state.device("frozen/plain")?.quality).toBe("STALE");
    expect(runtime.state.signal("frozen/patient", "speed")?.quality).toBe("OK");
    await runtime.call("other/motor", "set_speed", { rpm: 3 });
    expect(runtime.state.signal("other/motor", "speed")).toMatchObject({ value: 3, quality: "OK" });

    frozen.signal("SIGCONT");
    await expect.poll(() => runtime.state.device("frozen/plain")?.quality).toBe("OK");
  });

  it("of a stuck sensor turn stale, although it keeps saying OK", async () => {
    const fake = fakeProvider("p", {
      devices: [{ id: "motor", staleAfterMs: 100 }],
      stuckAt: 1_700_000_000_123,
    });
    const { runtime } = await runMachine([fake]);
    await expect.poll(() => runtime.state.signal("p/motor", "speed")?.quality).toBe("STALE");
    await runtime.call("p/motor", "start");
    expect(runtime.state.signal("p/motor", "speed")).toMatchObject({
      quality: "STALE",
      timestamp: 1_700_000_000_123,
    });
  });

  it("stamped in whole seconds are not taken for a stuck sensor", async () => {
    const fake = fakeProvider("p", {
      devices: [{ id: "motor", staleAfterMs: 100 }],
      wholeSeconds: true,
    });
    const { runtime } = await runMachine([fake]);
    const first = runtime.state.signal("p/motor", "speed")!.timestamp;
    for (let reading; (reading?.timestamp ?? 0) < first + 2000;) {
      await runtime.call("p/motor", "identify");
      reading = runtime.state.signal("p/motor", "speed")!;
      expect(reading.quality).toBe("OK");
    }
  });

  it("are unavailable after a failed read, and each edge is announced once", async () => {
    const fake = fakeProvider("p");
    const { runtime, eventsOf } = await runMachine([fake]);
    fake.set({ failing: { readSignals: "INTERNAL" } });
    await expect
      .poll(() => runtime.state.device("p/motor"))
      .toMatchObject({ available: false, quality: "UNAVAILABLE" });
    expect(runtime.state.signal("p/motor", "speed")?.quality).toBe("UNAVAILABLE");
    expect(runtime.state.status("p/motor")).toMatchObject({
      health: "UNAVAILABLE",
      error: "INTERNAL: as scripted",
    });
    fake.forget();
    await expect.poll(() => reads(fake)).toBeGreaterThan(2);
    fake.set({ failing: {} });
    await expect.poll(() => runtime.state.device("p/motor")?.quality).toBe("OK");
    expect(eventsOf("device_availability").map(({ available }) => available)).toEqual([
      false,
      true,
    ]);
    // One spoilt read is no loss of the device.
    expect([runtime.safety().disarmed, fake.ran()]).toEqual([[], []]);
  });

  it("come from the default set when no signal has a poll hint", async () => {
    const { runtime } = await runMachine([
      fakeProvider("p", { devices: [{ id: "motor", pollHintHz: 0 }] }),
    ]);
    expect(runtime.state.signal("p/motor", "speed")?.quality).toBe("OK");
  });

  it("make an event only when they change", async () => {
    const fake = fakeProvider("p");
    const { runtime } = await runMachine([fake]);
    const stream = runtime.events({ provider: "p", signalId: "speed", types: ["state_update"] });
    for (const rpm of [1, 1, 2]) await runtime.call("p/motor", "set_speed", { rpm });
    await runtime.stop();
    const seen = [];
    for await (const event of stream) if (event.type === "state_update") seen.push(event.reading);
    expect(seen.filter(({ quality }) => quality === "OK").map(({ value }) => value)).toEqual([
      1, 2, 0,
    ]);
    expect(seen.at(-1)?.quality).toBe("UNAVAILABLE");
  });
});

describe("pipelining", () => {
  it("never happens to a slow provider", async () => {
    const fake = fakeProvider("p", { devices: many(6), workMs: { readSignals: 5 } });
    const { runtime } = await runMachine([fake]);
    while (reads(fake) < 60)
      await Promise.all([runtime.call("p/d0", "start"), runtime.call("p/d1", "start")]);
    expect(mostAtOnce(fake)).toBe(1);
  });

  it("begins once a provider has proved fast, within a small window", async () => {
    const fake = fakeProvider("p", { devices: many(40) });
    await runMachine([fake]);
    await expect.poll(() => mostAtOnce(fake)).toBeGreaterThan(1);
    expect(mostAtOnce(fake)).toBeLessThanOrEqual(8);
  });
});

describe("health", () => {
  it("follows what the provider reports", async () => {
    const fake = fakeProvider("p");
    const { runtime, status, eventsOf } = await runMachine([fake], {
      health: { interval_ms: 100 },
    });
    expect(status("p")).toMatchObject({
      available: true,
      lifecycle: "RUNNING",
      reported: { state: "OK" },
    });
    fake.set({ health: "STATE_FAULT" });
    await expect.poll(() => eventsOf("provider_health_change").at(-1)?.reported).toBe("FAULT");
    expect(runtime.state.status("p/motor")?.reported?.state).toBe("FAULT");
  });

  it("does without, for a provider that has none", async () => {
    const { status } = await runMachine([
      fakeProvider("p", { failing: { getHealth: "UNIMPLEMENTED" } }),
    ]);
    expect(status("p")).toMatchObject({ available: true, reported: undefined });
  });
});
