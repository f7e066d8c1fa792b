import { once } from "node:events";
import { get } from "node:http";
import { expect, it } from "vitest";
import { automationWith, ECHO, serve } from "./served.js";

const withText = () => ({
  automation: automationWith("<AlwaysSuccess/>", {
    parameters: [{ name: "text", type: "string" }],
  }),
});

async function open(url: string, headers = {}) {
  const [response] = await once(get(url, { headers, agent: false }), "response");
  const stream = {
    response,
    text: "",
    read: () => response.on("data", (chunk) => (stream.text += chunk)),
  };
  return stream;
}

it("narrows device events by its filters, and lets the others pass", async () => {
  const { runtime, listen, url } = await serve({ providers: [ECHO], ...withText() });
  const { events } = await listen({ provider_id: "echo", device_id: "a b/c", signal_id: "int64" });
  const withCalls = await open(`${url}/v0/events?calls=true`);
  withCalls.read();
  await runtime.setMode("MANUAL");
  await runtime.call("echo/a b/c", "set", { double: 1, int64: 2n ** 62n });
  runtime.automation.parameters.set("text", "line\nbreak");
  await expect
    .poll(() => events)
    .toMatchObject([
      { event: "mode_change" },
      { event: "state_update", data: { value: { int64: 2n ** 62n }, quality: "OK" } },
      { event: "parameter_change", data: { new_value: "line\nbreak" } },
    ]);
  await expect.poll(() => withCalls.text).toMatch(/event: call\nid: \d+\ndata: .*"function":"set"/);
});

it("goes on from Last-Event-ID, and says when it cannot", async () => {
  const { runtime, url, listen } = await serve(withText());
  for (const text of ["a", "b", "c"]) runtime.automation.parameters.set("text", text);
  const { events } = await listen({ after: 0 });
  await expect.poll(() => events.at(-1)?.data.new_value).toBe("c");

  const resumed = await open(`${url}/v0/events`, { "last-event-id": String(events.at(-2).id) });
  resumed.read();
  await expect
    .poll(() => resumed.text)
    .toMatch(/^event: parameter_change\nid: \d+\ndata: .*"new_value":"c".*\n\n$/);

  for (let count = 0; count < 2000; count++)
    runtime.automation.parameters.set("text", String(count));
  const late = await listen({ after: events.at(-1).id });
  await expect
    .poll(() => late.events[0])
    .toMatchObject({ event: "gap", data: { missed: 2000 - 1024 } });
});

it("drops events for a client that stops reading, and tells it how many", async () => {
  const { runtime, url } = await serve(withText());
  const stalled = await open(`${url}/v0/events`);
  const total = 20_000;
  for (let count = 1; count <= total; count++) {
    runtime.automation.parameters.set("text", `${"x".repeat(1000)}${count}`);
    if (count % 100 === 0) await new Promise(setImmediate);
  }
  stalled.read();
  await expect.poll(() => stalled.text.slice(-100).includes(`x${total}"`)).toBe(true);
  const received = stalled.text.split("event: parameter_change").length - 1;
  const missed = [...stalled.text.matchAll(/"missed":(\d+)/g)].reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );
  expect(received + missed).toBe(total);
  expect(missed).toBeGreaterThan(total / 2);
});

it("serves 32 streams, and another once one has left", async () => {
  const { url } = await serve();
  const another = () => open(`${url}/v0/events`);
  const streams = await Promise.all(Array.from({ length: 32 }, another));
  expect(streams[31].response.headers["content-type"]).toBe("text/event-stream");
  expect((await another()).response.statusCode).toBe(503);
  streams[0].response.destroy();
  await expect.poll(async () => (await another()).response.statusCode).toBe(200);
});
