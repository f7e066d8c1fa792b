import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../test/support/files.js";
import { commandJson } from "../commands/records.js";
import { defineTarget, ReferenceTarget } from "../index.js";
import { heater, rig, steppedTarget } from "../testing/rig.js";

describe("the reference target", () => {
  it("holds values pending until their component is complete, and never activates the root's", async () => {
    const bench = await rig();
    const events = [];
    const target = await bench.start(heater, {
      quirks: false,
      onEvent: (event) => events.push(event),
    });
    const client = await bench.connect();
    await client.setMany({ "root.window.low": 3, "root.period": 2 });
    expect([target.pending("root.window.low"), target.active("root.window.low")]).toEqual([3, 0]);
    expect([target.pending("root.period"), target.active("root.period")]).toEqual([2, 0]);
    await expect(client.set("root.window.high", 2)).rejects.toThrow();
    await client.setMany({ "root.window.low": 3, "root.window.high": 4 });
    expect(events).toEqual([
      { type: "check_failed", component: "root.window", reason: "low is above high" },
      { type: "active", component: "root.window", values: { low: 3, high: 4 } },
    ]);
  });

  it("starts configured from declared values, which a client sees as active", async () => {
    const bench = await rig();
    const earlier = await bench.start();
    await earlier.stop();
    await bench.start(
      defineTarget({ components: { c: { parameters: { p: { type: "Bool", value: true } } } } }),
    );
    const client = await bench.connect();
    expect(client.phase).toBe("configured");
    expect(client.state("root.c.p")).toEqual({ status: "active", value: true });
  });

  it("does not run what was left in the queue for an earlier target", async () => {
    const bench = await rig();
    bench.commands.push(Buffer.from(commandJson("root.counter.ticks", "1", "array")));
    const target = await bench.start();
    await bench.connect();
    expect(target.pending("root.counter.ticks")).toBeUndefined();
  });

  it.each([
    ["a number for a choice", commandJson("root.drive.mode", "1", "array")],
    ["an empty version", '{"name":"root.period","value":1,"version":[]}'],
    ["a warning of 512 bytes", commandJson("x".repeat(469), "1", "array")],
  ])("dies of %s only with quirks", async (_, body) => {
    expect(steppedTarget(heater, false).send(body)).toEqual([
      expect.stringMatching(/^Command refused/),
    ]);
    const bench = await rig();
    const target = await bench.start();
    bench.commands.push(Buffer.from(body));
    expect(await target.ended).toMatchObject({ code: "TARGET_DIED" });
  });

  it("with quirks, takes a length published ahead of its body for a record once wrapped", () => {
    for (const quirks of [true, false]) {
      const { commands, machine } = steppedTarget(heater, quirks);
      const start = 2 * commands.capacity - 4;
      commands.storeRead(start);
      commands.storeWrite(start);
      commands.push(Buffer.from(commandJson("root.period", "1", "array")));
      commands.storeWrite(4);
      expect(machine.step()).toBe(quirks);
    }
  });

  it("leaves a file that is not a region as it is", async () => {
    const memory = join(tempFolder({ notes: "mine" }), "notes");
    await expect(ReferenceTarget.start({ ...heater, memory })).rejects.toMatchObject({
      code: "MEMORY_UNAVAILABLE",
    });
    expect(readFileSync(memory, "utf8")).toBe("mine");
  });

  it("refuses declarations that a real target could not start with", () => {
    expect(() => defineTarget({ components: { Loop: {} } })).toThrow(
      /"Loop" in root.Loop must be lower-case/,
    );
    expect(() => defineTarget({ parameters: { p: { type: "Int8", max: 1, value: 2 } } })).toThrow(
      /root.p .* must be from/,
    );
    expect(() => defineTarget({ parameters: { p: { type: "Int8", limit_max: 1 } } })).toThrow(
      /root.p has the key "limit_max"/,
    );
  });
});
