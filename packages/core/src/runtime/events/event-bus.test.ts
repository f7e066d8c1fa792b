import { describe, expect, it } from "vitest";
import { systemClock } from "../../base/clock.js";
import { createLog } from "../../base/log.js";
import type { EventStream } from "../../model/events.js";
import { EventBus } from "./event-bus.js";

function busWith(count = 0) {
  const logged: string[] = [];
  const bus = new EventBus(
    systemClock,
    createLog("error", ({ message }) => logged.push(message)),
  );
  const add = (providerId = "p") =>
    bus.emit("device_added", { handle: `${providerId}/d`, providerId, deviceId: "d" });
  for (let n = 0; n < count; n++) add();
  return { bus, add, logged };
}

async function drain(bus: EventBus, stream: EventStream) {
  bus.close();
  const seen = [];
  for await (const event of stream)
    seen.push(event.type === "gap" ? `gap of ${event.missed} to ${event.id}` : event.id);
  return seen;
}

describe("an event stream", () => {
  it("that is not read keeps the newest, and says how many it lost", async () => {
    const { bus, add } = busWith();
    const stream = bus.subscribe({ capacity: 2 });
    for (let n = 0; n < 100; n++) add();
    expect(await drain(bus, stream)).toEqual(["gap of 98 to 98", 99, 100]);
  });

  it("whose reader always lags still gets events between the gaps", async () => {
    const { bus, add } = busWith();
    const reader = bus.subscribe({ capacity: 2 })[Symbol.asyncIterator]();
    const seen = [];
    for (let read = 0; read < 4; read++) {
      for (let n = 0; n < 10; n++) add();
      const { type, id } = (await reader.next()).value;
      seen.push(`${type} ${id}`);
    }
    expect(seen).toEqual(["gap 8", "device_added 9", "gap 28", "device_added 29"]);
  });

  it("and the history hold 32 MB of pictures at most", async () => {
    const { bus } = busWith();
    const stream = bus.subscribe();
    const value = new Uint8Array(10 * 2 ** 20);
    for (let n = 0; n < 50; n++) bus.emit("variable_update", { script: "s", name: "v", value });
    const resumed = bus.subscribe({ after: 0 });
    for (const each of [stream, resumed])
      expect(await drain(bus, each)).toEqual(["gap of 47 to 47", 48, 49, 50]);
  });

  it("narrows events about devices, and passes the others", async () => {
    const { bus, add } = busWith();
    const stream = bus.subscribe({ provider: "q" });
    add("p");
    add("q");
    bus.emit("emergency_stop", { latched: true, reason: "" });
    expect(await drain(bus, stream)).toEqual([2, 3]);
  });

  it("resumes after an id, with a gap when the history does not reach or the id is another run's", async () => {
    const resume = async (count: number, after: number) => {
      const { bus } = busWith(count);
      return (await drain(bus, bus.subscribe({ after }))).slice(0, 2);
    };
    expect(await resume(5, 3)).toEqual([4, 5]);
    expect(await resume(5, 5)).toEqual([]);
    expect(await resume(2000, 10)).toEqual(["gap of 966 to 976", 977]);
    expect(await resume(5, 900)).toEqual(["gap of 0 to 0", 1]);
  });

  it("ends when its signal aborts", async () => {
    const abort = new AbortController();
    const next = busWith().bus.subscribe(abort)[Symbol.asyncIterator]().next();
    abort.abort();
    expect((await next).done).toBe(true);
  });
});

it("listeners all hear events in order, although one emits and one throws", () => {
  const { bus, add, logged } = busWith();
  const heard: number[] = [];
  bus.listen(({ id }) => id === 1 && add());
  bus.listen(() => {
    throw new Error("oops");
  });
  bus.listen(({ id }) => heard.push(id));
  add();
  expect([heard, logged]).toEqual([
    [1, 2],
    [expect.stringContaining("oops"), expect.stringContaining("oops")],
  ]);
});
