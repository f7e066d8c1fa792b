import { describe, expect, it } from "vitest";
import { POLL_MS, startRig } from "../../app/testing/rig.js";

const speedOf = ({ runtime }) => runtime.state.signal("p/a", "speed");
const qualitiesTold = ({ eventsOf }) => eventsOf("quality_change").map(({ quality }) => quality);

describe("a reading", () => {
  it.each([
    ["four polls by default", 0, 400],
    ["its own limit", 1000, 1000],
    ["a little more than a limit of one poll", 100, 120],
  ])("turns stale after %s", async (_, staleAfterMs, limitMs) => {
    const rig = await startRig({ a: { staleAfterMs } });
    rig.provider.readings.a = {};
    expect(rig.machine.cache.find("p/a").limitOf("speed")).toBe(limitMs);

    await rig.clock.pass(limitMs);
    expect(speedOf(rig)).toMatchObject({ quality: "OK", ageMs: limitMs });
    await rig.clock.pass(1);
    expect(speedOf(rig).quality).toBe("STALE");
    await rig.clock.pass(50);
    expect(qualitiesTold(rig)).toEqual(["STALE"]);
  });

  it.each([
    [1234, 601],
    [5000, 1600],
  ])("that is repeated with the stamp %i is stale by %i ms", async (timestamp, staleAtMs) => {
    const rig = await startRig({ a: { staleAfterMs: 500 } });
    rig.provider.show("a", "speed", 1, { timestamp });
    await rig.clock.pass(staleAtMs);
    expect(speedOf(rig).quality).toBe("OK");
    await rig.clock.pass(1);
    expect(speedOf(rig)).toMatchObject({ quality: "STALE", timestamp });
  });

  it.each([
    [{ quality: "FAULT" }, "FAULT"],
    [{ quality: "STALE" }, "STALE"],
    [{ quality: "UNKNOWN" }, "UNAVAILABLE"],
    [{ value: { type: "unknown" } }, "UNAVAILABLE"],
  ])("sent with %j is %s, and so is its device", async (sent, quality) => {
    const rig = await startRig({ a: { signals: { speed: 0, load: 0 } } });
    rig.provider.show("a", "speed", 1, sent);
    await rig.clock.pass(POLL_MS);
    expect([speedOf(rig).quality, rig.runtime.state.device("p/a").quality]).toEqual([
      quality,
      quality,
    ]);
  });

  it("makes an event only when its value or its metadata changes", async () => {
    const { provider, clock, eventsOf } = await startRig();
    const bytes = (byte) => ({ value: { type: "bytes", value: Uint8Array.of(byte) } });
    const told = [];
    const labelled = (metadata) => ({ ...bytes(2), metadata });
    for (const sent of [
      {},
      bytes(1),
      bytes(1),
      ...[{}, { x: "1" }, { x: "1" }, {}].map(labelled),
    ]) {
      const before = eventsOf("state_update").length;
      provider.show("a", "speed", 0, sent);
      await clock.pass(POLL_MS);
      told.push(eventsOf("state_update").length - before);
    }
    expect(told).toEqual([0, 1, 0, 1, 1, 0, 1]);
  });

  it("keeps its value, as UNAVAILABLE, from a loss until it is read again", async () => {
    const rig = await startRig({ a: { signals: { speed: 7, load: 0 } } });
    await rig.setLost("a", true);
    await rig.setLost("a", true);
    delete rig.provider.readings.a.speed;
    await rig.setLost("a", false);

    expect(speedOf(rig)).toMatchObject({ value: 7, quality: "UNAVAILABLE" });
    expect(rig.runtime.state.signal("p/a", "load").quality).toBe("OK");
    expect(rig.eventsOf("device_availability").map(({ available }) => available)).toEqual([
      false,
      true,
    ]);
  });
});

it("keeps undeclared signals, up to a limit", async () => {
  const { runtime, provider, clock } = await startRig();
  for (let n = 0; n < 300; n++) provider.show("a", `extra${n}`, n);
  await clock.pass(POLL_MS);
  expect(runtime.state.device("p/a").readings).toHaveLength(257);
});

it("knows nothing of an unknown device, and only the status of one without signals", async () => {
  const { runtime, machine } = await startRig({ a: {}, relay: { signals: {} } });
  const { state } = runtime;
  expect(state.devices().map(({ handle }) => handle)).toEqual(["p/a"]);
  expect(state.status("p/relay").health).toBe("UNKNOWN");
  expect([state.status("p/x"), state.device("p/x"), state.signal("p/x", "y")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(machine.cache.awaitsFreshRead("p/x", "y")).toBe(false);
  expect(machine.cache.find("p/a").limitOf("unread")).toBe(400);
});

it("tells of every good read, until told not to", async () => {
  const { machine, clock } = await startRig();
  const reads = [];
  const undo = machine.cache.onRead((handle) => reads.push(handle));
  await clock.pass(2 * POLL_MS);
  undo();
  await clock.pass(POLL_MS);
  expect(reads).toEqual(["p/a", "p/a"]);
});

describe("after a stall of this process", () => {
  it("a reading is STALE to whoever asks, but no event says so if the next read is good", async () => {
    const rig = await startRig();
    const { cache } = rig.machine;
    expect(cache.isCatchingUp).toBe(false);
    rig.clock.stall(800);
    await rig.clock.pass(50);

    expect([speedOf(rig).quality, cache.isCatchingUp]).toEqual(["STALE", true]);
    expect(cache.stalledWithin(300)).toBeGreaterThanOrEqual(250);
    await rig.clock.pass(POLL_MS);
    expect([speedOf(rig).quality, cache.isCatchingUp]).toEqual(["OK", false]);
    expect(qualitiesTold(rig)).toEqual([]);
  });

  it("a reading that does not come back is told as STALE after its usual time", async () => {
    const rig = await startRig();
    rig.provider.readings.a = {};
    rig.clock.stall(800);
    await rig.clock.pass(350);
    expect(qualitiesTold(rig)).toEqual([]);
    await rig.clock.pass(200);
    expect(qualitiesTold(rig)).toEqual(["STALE"]);
  });
});

describe("a device's health", () => {
  const healthOf = ({ runtime }) => runtime.state.status("p/a").health;

  it.each([
    [{}, 2000, 5000],
    [{ warn_after_ms: 150, stale_after_ms: 300 }, 150, 300],
  ])("with %j warns at %i ms and is stale at %i ms", async (staleness, warnMs, staleMs) => {
    const rig = await startRig({ a: { staleAfterMs: 60_000 } }, { health: { staleness } });
    const healths = [warnMs - 1, 1, staleMs - warnMs - 1, 1].map((ms) => {
      rig.clock.stall(ms);
      return healthOf(rig);
    });
    expect(healths).toEqual(["OK", "WARNING", "WARNING", "STALE"]);
  });

  it("follows its signals, except those that are excluded", async () => {
    const excluded_signals = [{ device_handle: "p/a", signals: ["spare"] }];
    const rig = await startRig(
      { a: { signals: { speed: 0, spare: 0 } } },
      { health: { excluded_signals } },
    );
    const healthWith = async (signal, quality) => {
      rig.provider.show("a", signal, 0, { quality });
      await rig.clock.pass(POLL_MS);
      return healthOf(rig);
    };
    expect(await healthWith("spare", "FAULT")).toBe("OK");
    expect(await healthWith("speed", "STALE")).toBe("WARNING");
    expect(await healthWith("speed", "FAULT")).toBe("FAULT");
    await rig.setLost("a", true);
    expect(healthOf(rig)).toBe("UNAVAILABLE");
  });
});
