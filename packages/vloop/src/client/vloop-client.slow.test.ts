// Every target here has the real one's faults.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { commandJson } from "../commands/records.js";
import { defineTarget } from "../index.js";
import { grid, heater, HEATER_VALUES, rig, takeAll } from "../testing/rig.js";

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const restarts = (events) => events.filter(({ type }) => type === "restart");
const UNSET = { status: "unset", value: undefined };

async function configured(options = {}) {
  const bench = await rig();
  const target = await bench.start();
  const client = await bench.connect(options);
  await client.setMany(HEATER_VALUES);
  return { ...bench, target, client };
}

describe("honest results", () => {
  it("tells accepted from active, and what keeps the target unconfigured", async () => {
    const bench = await rig();
    const target = await bench.start();
    const client = await bench.connect();
    expect(client.phase).toBe("unconfigured");
    expect(client.unset()).toEqual(Object.keys(HEATER_VALUES));

    expect(await client.set("root.drive.power", 0.7)).toEqual({
      status: "accepted",
      value: Math.fround(0.7),
    });
    expect(target.active("root.drive.power")).toBe(0);
    expect(await client.set("root.drive.mode", "ramp")).toEqual({
      status: "active",
      value: "ramp",
    });
    expect(client.state("root.drive.power").status).toBe("active");
    expect((await client.set("root.period", 2)).status).toBe("accepted");
    expect(client.unset()).toEqual(["root.window.low", "root.window.high", "root.counter.ticks"]);

    await client.setMany(HEATER_VALUES);
    expect(client.phase).toBe("configured");
    expect(client.state("root.counter.ticks")).toEqual({
      status: "accepted",
      value: 2n ** 64n - 1n,
    });
    expect(target.active("root.counter.ticks")).toBe(2n ** 64n - 1n);
    expect(client.values()).toEqual(HEATER_VALUES);
    expect(restarts(bench.events)).toEqual([]);
  });

  it("reports a check that failed in silence, while maps still come", async () => {
    const bench = await rig();
    await bench.start();
    const client = await bench.connect();
    await client.set("root.window.low", 9);
    expect(await failure(client.set("root.window.high", 1))).toMatchObject({
      code: "CHECK_FAILED",
      details: { components: ["root.window"] },
    });
    expect(client.state("root.window.low")).toEqual(UNSET);

    await client.setMany({ "root.window.low": 1, "root.window.high": 2 });
    expect((await failure(client.set("root.window.low", 3))).code).toBe("CHECK_FAILED");
    expect(client.state("root.window.low")).toEqual({ status: "active", value: 1 });
    expect(restarts(bench.events)).toEqual([]);
  });

  it("sends a component's values as one record, however they are mixed", async () => {
    const { client, target } = await configured();
    await client.setMany({ "root.window.low": 100, "root.period": 1, "root.window.high": 200 });
    expect([target.active("root.window.low"), target.active("root.window.high")]).toEqual([
      100, 200,
    ]);
  });

  it("sends nothing of a batch with one bad value, or of a cancelled one", async () => {
    const { client, commands } = await configured();
    const before = commands.indices();
    const mixed = client.setMany({ "root.period": 5, "root.window.low": 70_000 });
    expect((await failure(mixed)).code).toBe("OUT_OF_RANGE");
    const cancelled = client.set("root.period", 5, { signal: AbortSignal.abort() });
    expect((await failure(cancelled)).code).toBe("CANCELLED");
    const keyless = client.setMany(new Map([["root.period", 5]]));
    expect((await failure(keyless)).code).toBe("INVALID_VALUE");
    expect(commands.indices()).toEqual(before);
  });

  it("turns a warning into an error with the target's text, matched to its command", async () => {
    const bench = await rig();
    const definition = grid(1, 3);
    const target = bench.startStallable(definition);
    const client = await bench.connect();
    await client.setMany(definition.all(0));
    definition.map.parameters.get("root.c0.p1").max = 5;
    const reply = "Provided value: 7 is outside the limits: -2147483648, 5.";
    expect(await failure(client.setMany(definition.all(7)))).toMatchObject({
      code: "COMMAND_REFUSED",
      message: expect.stringContaining(reply),
      details: { parameter: "root.c0.p1", reply, accepted: ["root.c0.p0", "root.c0.p2"] },
    });
    expect(Object.values(client.values())).toEqual([7, 0, 7]);
    expect(target.store.active("root.c0.p1")).toBe(0);
  });

  it("splits a large component only while that is harmless, or when told to", async () => {
    const bench = await rig();
    const definition = grid(1, 50);
    const seen = [];
    await bench.start(definition, {
      onEvent: ({ values }) => seen.push([...new Set(Object.values(values))]),
    });
    const client = await bench.connect();
    const { "root.c0.p0": last, ...rest } = definition.all(1);
    await client.setMany(rest);
    await client.setMany(definition.all(last + 1));
    expect(seen).toEqual([[2]]);
    expect((await failure(client.setMany(definition.all(3)))).code).toBe("RECORD_TOO_LARGE");
    await client.setMany(definition.all(3), { split: true });
    expect(seen.at(-1)).toEqual([3]);
  });

  it("says so when the target refuses the documented version string", async () => {
    const bench = await rig();
    await bench.start();
    expect(await failure(bench.connect({ versionForm: "string" }))).toMatchObject({
      code: "VERSION_MISMATCH",
      message: expect.stringContaining('At /version of "0.1.0"'),
    });
  });
});

describe("the channel", () => {
  it.each(["file", "mmap"])(
    "loses nothing over laps of the command and feedback queues (%s)",
    async (access) => {
      const bench = await rig();
      const definition = grid(10, 21);
      const target = await bench.start(definition);
      const client = await bench.connect({ access, stateFile: false });
      let laps = 0;
      for (let round = 0, index = 0; laps < (access === "file" ? 2 : 1); round++) {
        await client.setMany(definition.all(round));
        expect(target.active(`root.c${round % 10}.p20`)).toBe(round);
        const { write } = bench.commands.indices();
        if (write < index) laps++;
        index = write;
      }
    },
    120_000,
  );

  it("tells a dead target from a configured one, and piles nothing up for it", async () => {
    const bench = await rig();
    const target = bench.startStallable();
    const first = await bench.connect();
    await first.setMany(HEATER_VALUES);
    expect(await first.refresh()).toBe("configured");
    await first.close();
    target.isStalled = true;
    for (let attempt = 0; attempt < 3; attempt++) {
      expect((await failure(bench.connect({ timeoutMs: 30 }))).code).toBe("TARGET_UNRESPONSIVE");
    }
    const { read, write } = bench.commands.indices();
    expect(bench.commands.recordsBetween(read, write)).toHaveLength(1);
  });

  it("after a timeout calls the value unknown, and gives the late reply to no other command", async () => {
    const bench = await rig();
    const definition = grid(1, 2);
    const target = bench.startStallable(definition);
    const client = await bench.connect({ timeoutMs: 500 });
    await client.setMany(definition.all(0));
    target.isStalled = true;
    expect((await failure(client.set("root.c0.p0", 1))).code).toBe("TARGET_UNRESPONSIVE");
    expect(client.phase).toBe("unresponsive");
    expect(client.state("root.c0.p0")).toEqual({ status: "unknown", value: 0 });

    definition.map.parameters.get("root.c0.p1").max = 5;
    const next = failure(client.set("root.c0.p1", 6));
    target.isStalled = false;
    expect((await next).code).toBe("COMMAND_REFUSED");
    expect(client.phase).toBe("configured");
  });

  it("recovers when warnings overflow the feedback queue, at any position", async () => {
    const bench = await rig();
    const definition = grid(1, 21);
    const target = bench.startStallable(definition);
    const client = await bench.connect();
    await client.setMany(definition.all(0));
    for (const parameter of definition.map.parameters.values()) parameter.max = 5;
    // From 0 the surplus is dropped; from 1990 the write index wraps and the target overruns.
    for (const position of [0, 1990]) {
      await client.close();
      bench.feedback.storeRead(position);
      bench.feedback.storeWrite(position);
      const again = await bench.connect({ timeoutMs: 500 });
      while (bench.feedback.indices().write < position - 60) await again.refresh();
      expect((await failure(again.setMany(definition.all(9)))).code).toBe("REPLIES_LOST");
      expect(again.state("root.c0.p0").status).toBe("unknown");
      expect(await again.set("root.c0.p0", 3)).toEqual({ status: "accepted", value: 3 });
      expect(target.store.active("root.c0.p0")).toBe(3);
      await again.close();
    }
  });

  it.each([20_000, 400_000])(
    "never lets a map of %i bytes overrun its queue, or takes no room for configured",
    async (bytes) => {
      const bench = await rig();
      const parameters = { pad: { type: "Enum", choices: ["x".repeat(bytes)] } };
      const gain = { parameters: { p: { type: "Int32" } } };
      const target = bench.startStallable(defineTarget({ parameters, components: { gain } }));
      const client = await bench.connect();
      for (let round = 0; round < 8; round++) {
        for (let pass = 0; pass < 60; pass++) target.machine.step();
        const { read, write } = bench.maps.indices();
        expect(bench.maps.distance(read, write)).toBeLessThanOrEqual(bench.maps.capacity);
        const { status, value } = await client.set("root.gain.p", round);
        expect([client.phase, value]).toEqual(["unconfigured", round]);
        if (bytes < 280_000) expect(status).toBe("active");
      }
    },
  );

  it("ignores replies that an earlier program left unread", async () => {
    const bench = await rig();
    const target = bench.startStallable();
    for (let count = 0; count < 30; count++) target.post(commandJson("stale", "1", "array"));
    const client = await bench.connect();
    expect((await client.set("root.counter.ticks", 4n)).status).toBe("active");
  });

  it("refuses a second client until the first has closed, and a second target", async () => {
    const { client, connect, start } = await configured();
    expect((await failure(connect())).code).toBe("SECOND_WRITER");
    expect((await failure(start())).code).toBe("SECOND_TARGET");
    await client.close();
    expect((await failure(client.set("root.period", 1))).code).toBe("CLOSED");
    expect((await connect()).phase).toBe("configured");
  });

  it("notices a writer that takes no lock, and doubts what it set", async () => {
    const { client, commands } = await configured();
    commands.push(Buffer.from(commandJson("root.window.high", "77", "array")));
    expect((await failure(client.set("root.period", 1))).code).toBe("SECOND_WRITER");
    await client.set("root.period", 1);
    expect(client.state("root.window.high").status).toBe("unknown");
    expect(client.state("root.window.low").status).toBe("accepted");
  });

  it("notices by itself that the target died", async () => {
    const { client, target, events } = await configured({ probeIntervalMs: 20, timeoutMs: 500 });
    await target.stop();
    await expect.poll(() => client.phase).toBe("unresponsive");
    expect(events).toContainEqual({ type: "phase", phase: "unresponsive" });
  });
});

describe("a restart of the target", () => {
  const other = defineTarget({
    components: { drive: { parameters: { power: { type: "Enum", choices: ["on"] } } } },
  });

  it.each([
    ["zeroed", heater, false],
    ["zeroed", other, true],
    ["left as they were", heater, false],
    ["left as they were", other, true],
    ["made afresh", other, true],
  ])("is noticed while idle, with the queues %s (%#)", async (queues, definition, mapChanged) => {
    const { client, target, start, zero, events, memory } = await configured();
    await target.stop();
    if (queues === "zeroed") zero();
    if (queues === "made afresh") rmSync(memory);
    await start(definition);
    await expect.poll(() => restarts(events)).toEqual([{ type: "restart", mapChanged }]);
    expect(client.phase).toBe("unconfigured");
    expect(client.unset()).toEqual([...definition.map.parameters.keys()]);
  });

  it("is noticed before a value that would kill the new target is sent", async () => {
    const { client, target, start, zero } = await configured();
    await target.stop();
    zero();
    const next = await start(other);
    expect((await failure(client.set("root.drive.power", 0.5))).code).toBe("INVALID_VALUE");
    await client.set("root.drive.power", "on");
    expect(next.active("root.drive.power")).toBe("on");
  });

  it("keeps a value from the new run, if it comes while the call waits for a marker", async () => {
    const { client, target, feedback, commands, startStallable, events } = await configured();
    await target.stop();
    feedback.push(Buffer.from("a stray reply, which calls for a marker"));
    const setting = failure(client.set("root.drive.power", 0.25));
    await expect.poll(() => commands.indices().write).not.toBe(commands.indices().read);
    const next = startStallable();

    expect((await setting).code).toBe("TARGET_RESTARTED");
    expect([next.store.pending("root.drive.power"), restarts(events).length]).toEqual([
      undefined,
      1,
    ]);
  });

  it("is noticed in an unconfigured target by the values that it forgot", async () => {
    const bench = await rig();
    const target = await bench.start();
    const client = await bench.connect();
    await client.set("root.drive.power", 0.5);
    await target.stop();
    await bench.start();
    await client.refresh();
    expect(restarts(bench.events)).toHaveLength(1);
    expect(client.state("root.drive.power")).toEqual(UNSET);
  });
});

describe("a restart of our side", () => {
  it("keeps the map and the values, and resets nothing", async () => {
    const { client, connect, target } = await configured();
    await client.refresh();
    await client.close();
    const again = await connect();
    expect(again.phase).toBe("configured");
    expect(again.values()).toEqual(HEATER_VALUES);
    await again.set("root.window.high", 6);
    expect(target.active("root.window.high")).toBe(6);
  });

  it("finds the map without its file, but claims no value", async () => {
    const { client, connect } = await configured();
    await client.close();
    const unknownKey = await connect({ stateFile: false });
    expect([...unknownKey.map.parameters.keys()]).toEqual(Object.keys(HEATER_VALUES));
    expect(unknownKey.values()).toEqual({});
    expect(unknownKey.unset()).toEqual([]);
  });

  it("doubts what another program set meanwhile", async () => {
    const { client, connect, commands, feedback } = await configured();
    await client.close();
    commands.push(Buffer.from(commandJson("root.window.high", "77", "array")));
    await expect.poll(() => takeAll(feedback)).toHaveLength(1);
    const again = await connect();
    expect(again.state("root.window.high").status).toBe("unknown");
    expect(again.state("root.window.low")).toEqual({ status: "accepted", value: -5 });
  });

  it("forgets values that belong to an earlier run, even one configured in the same way", async () => {
    const { client, connect, target, zero, start } = await configured();
    await client.close();
    await target.stop();
    zero();
    await start();
    const unknownKey = await connect({ stateFile: false });
    await unknownKey.setMany({ ...HEATER_VALUES, "root.window.high": 6 });
    await unknownKey.close();
    expect((await connect()).values()).toEqual({});
  });

  it("doubts just the values whose line a crash cut short", async () => {
    const { client, connect, stateFile } = await configured();
    await client.set("root.window.low", -6);
    await client.set("root.window.high", 6);
    await client.close();
    writeFileSync(stateFile, readFileSync(stateFile, "utf8").slice(0, -9));
    const again = await connect();
    expect(again.state("root.window.low")).toEqual({ status: "accepted", value: -6 });
    expect(again.state("root.window.high")).toEqual({ status: "unknown", value: 5 });
  });

  it("writes the whole file again if it was removed meanwhile", async () => {
    const { client, connect, stateFile } = await configured();
    rmSync(stateFile);
    await client.set("root.window.low", -6);
    await client.close();
    expect((await connect()).values()).toEqual({ ...HEATER_VALUES, "root.window.low": -6 });
  });

  it("leaves a file of a later version alone", async () => {
    const { client, connect, stateFile } = await configured();
    await client.close();
    writeFileSync(stateFile, '{"version":2}');
    expect((await failure(connect())).code).toBe("STATE_FILE_FAILED");
    expect(readFileSync(stateFile, "utf8")).toBe('{"version":2}');
  });

  it("goes on sending when the file cannot be written", async () => {
    const bench = await rig();
    const target = await bench.start();
    const client = await bench.connect({ stateFile: `${bench.memory}/state.json` });
    await client.setMany(HEATER_VALUES);
    expect(target.isConfigured).toBe(true);
    expect(bench.events.find(({ error }) => error).error.code).toBe("STATE_FILE_FAILED");
  });
});
