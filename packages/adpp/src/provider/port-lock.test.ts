import { setImmediate } from "node:timers/promises";
import { afterEach, describe, expect, it, vi } from "vitest";
import { createProvider } from "../index.js";
import { codeOf, greeted } from "../testing/pair.js";

const ANSWERS = { "V?": 12, "I?": 0.5 };

/** An instrument on a serial line. As with a real one, all who wait hear the next answer. */
function instrument() {
  const line = { heard: [], isHeld: false, waiting: [], ask, answer };
  function ask(question) {
    line.heard.push(question);
    if (!line.isHeld) void setImmediate().then(answer);
    return new Promise((resolve) => line.waiting.push({ question, resolve }));
  }
  function answer() {
    const waiting = line.waiting.splice(0);
    for (const { resolve } of waiting) resolve(ANSWERS[waiting[0].question]);
  }
  return line;
}

const supply = (line, id, more = {}) => ({
  id,
  type: "test.supply",
  signals: {
    volts: { type: "double", read: () => line.ask("V?") },
    amps: { type: "double", read: () => line.ask("I?") },
  },
  functions: { on: { run: () => line.ask(`${id} ON`) } },
  safeState: () => line.ask(`${id} OFF`),
  ...more,
});

const read = async (client, deviceId) =>
  (await client.readSignals({ deviceId })).values.map(({ value }) => value.value).join();
const call = (client, deviceId, functionName) => codeOf(client.call({ deviceId, functionName }));

describe("a device's reads", () => {
  it("take turns, within a request and between requests", async () => {
    const client = await greeted(supply(instrument(), "a"));
    expect(await Promise.all([read(client, "a"), read(client, "a")])).toEqual(["12,0.5", "12,0.5"]);
  });

  it("start at once if it opts out", async () => {
    const line = Object.assign(instrument(), { isHeld: true });
    void read(await greeted(supply(line, "a", { concurrentReads: true })), "a").catch(() => {});
    await expect.poll(() => line.heard).toEqual(["V?", "I?"]);
  });
});

describe("devices on one port", () => {
  afterEach(() => vi.useRealTimers());

  async function onOnePort(isHeld) {
    const line = Object.assign(instrument(), { isHeld });
    const devices = ["a", "b"].map((id) => supply(line, id, { port: "tty" }));
    return { line, client: await greeted(...devices) };
  }

  it("keep their reads and calls apart", async () => {
    const { client } = await onOnePort(false);
    const work = [call(client, "b", "on"), read(client, "a"), read(client, "b")];
    expect(await Promise.all(work)).toEqual(["OK", "12,0.5", "12,0.5"]);
  });

  it("send a safe state next, and drop the call that it passed", async () => {
    const { line, client } = await onOnePort(true);
    const work = [read(client, "a"), call(client, "b", "on"), call(client, "b", "safe_state")];
    await client.getHealth();
    line.isHeld = false;
    line.answer();

    expect(await Promise.all(work)).toEqual(["12,0.5", "FAILED_PRECONDITION", "OK"]);
    expect(line.heard.slice(0, 2)).toEqual(["V?", "b OFF"]);
    expect(line.heard).not.toContain("b ON");
  });

  it("try a safe state beside a read that hangs, and then distrust that read", async () => {
    const { line, client } = await onOnePort(true);
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    const work = [codeOf(read(client, "a")), call(client, "b", "safe_state")];
    await client.getHealth();
    await vi.advanceTimersByTimeAsync(1000);
    expect(line.heard).toEqual(["V?", "b OFF"]);

    line.isHeld = false;
    line.answer();
    expect(await Promise.all(work)).toEqual(["FAILED_PRECONDITION", "OK"]);
    expect(line.heard).toEqual(["V?", "b OFF", "b OFF"]);
  });
});

it.each(["safestate", "safe_state", "safeSate", "saefState"])("refuses the key %s", (key) => {
  const devices = [{ id: "d", type: "t", [key]: () => {} }];
  expect(() => createProvider({ name: "p", version: "1", devices })).toThrow("mean safeState?");
});
