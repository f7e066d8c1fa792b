import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it, onTestFinished, vi } from "vitest";
import { automationWith, ECHO, serve } from "../http/served.js";

const TOKEN = "s3cret-token";

/** A stand-in for InfluxDB's write route. With `status` 0 it never answers. */
async function withInflux(influxdb = {}, config = {}, telemetry = {}) {
  const influx = { status: 204, requests: [], rows: [] };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    influx.requests.push({ url: request.url, headers: request.headers, body });
    if (influx.status === 204) influx.rows.push(...body.split("\n").slice(0, -1));
    if (influx.status !== 0) response.writeHead(influx.status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const machine = await serve({
    automation: automationWith("<AlwaysSuccess/>", { parameters: [{ name: "n", type: "int64" }] }),
    telemetry: {
      enabled: true,
      ...telemetry,
      influxdb: { url, token: TOKEN, flush_interval_ms: 20, ...influxdb },
    },
    ...config,
  });
  let count = 0;
  return {
    ...machine,
    influx,
    change(times: number) {
      for (let done = 0; done < times; done++)
        machine.runtime.automation.parameters.set("n", ++count);
    },
    written: () => influx.rows.map((row) => Number(/new_value="(\d+)"/.exec(row)?.[1])),
    status: () => machine.runtime.telemetry.status(),
  };
}

it("writes readings, changes and health as Anolis's dashboards expect", async () => {
  const { runtime, influx, ask } = await withInflux(
    { org: "a&b" },
    { providers: [ECHO] },
    { health_interval_ms: 50 },
  );
  await runtime.setMode("MANUAL");
  await runtime.call("echo/a b/c", "set", { double: 21.123456789, string: "x\ny" });
  const tags = String.raw`runtime_name=default,provider_id=echo,device_id=a\ b/c`;
  await expect
    .poll(() => influx.rows.map((row) => row.replace(/ \d{13}$/, "")))
    .toEqual(
      expect.arrayContaining([
        `anolis_signal,${tags},signal_id=uint64 value_uint=0u,quality="OK"`,
        `anolis_signal,${tags},signal_id=double value_double=21.123456789,quality="OK"`,
        `anolis_signal,${tags},signal_id=string value_string="x\\ny",quality="OK"`,
        'mode_change previous_mode="IDLE",new_mode="MANUAL"',
        expect.stringMatching(
          /^anolis_provider_health,runtime_name=default,provider_id=echo state="AVAILABLE",/,
        ),
        expect.stringContaining(
          `anolis_device_health,${tags} health="OK",registered=true,staleness_ms=`,
        ),
      ]),
    );
  expect(influx.requests[0]).toMatchObject({
    url: "/api/v2/write?org=a%26b&bucket=anolis&precision=ms",
    headers: { authorization: `Token ${TOKEN}` },
  });
  const { json, text } = await ask("/v0/telemetry/status");
  expect(json).toMatchObject({ running: true, connected: true, backend: { org: "a&b" } });
  expect(text).not.toContain(TOKEN);
});

it("sends full batches at once, and the rest when the runtime stops", async () => {
  const { runtime, change, written } = await withInflux({
    batch_size: 3,
    flush_interval_ms: 600_000,
  });
  change(7);
  await expect.poll(written).toEqual([1, 2, 3, 4, 5, 6]);
  await runtime.stop();
  expect(written()).toHaveLength(7);
});

it("keeps a bounded number of rows through an outage, and sends them first", async () => {
  const { influx, change, written, status, log } = await withInflux({
    queue_size: 5,
    max_retry_buffer_size: 2,
  });
  influx.status = 503;
  change(8);
  await expect.poll(status).toMatchObject({ connected: false, dropped: 3, failed: 3, pending: 2 });
  influx.status = 204;
  await expect.poll(written).toEqual([4, 5]);
  expect(log.filter((line) => line.includes("cannot be written"))).toHaveLength(1);
  expect(log.join()).not.toContain(TOKEN);
});

it("gives up rows that the server refuses", async () => {
  const { influx, change, written, status } = await withInflux();
  influx.status = 400;
  change(1);
  await expect.poll(status).toMatchObject({ failed: 1, pending: 0 });
  influx.status = 204;
  change(1);
  await expect.poll(written).toEqual([2]);
});

it("does not let a server that hangs hold up the stop", async () => {
  const { runtime, influx, change, status } = await withInflux();
  influx.status = 0;
  change(1);
  await expect.poll(() => influx.requests).toHaveLength(1);
  await runtime.stop();
  expect([influx.requests.length, status().written]).toEqual([1, 0]);
});

it("stays off without a token, and the machine runs", async () => {
  vi.stubEnv("INFLUXDB_TOKEN", "");
  const { runtime, log } = await withInflux({ token: "" });
  expect([runtime.telemetry, log.join()]).toEqual([
    undefined,
    expect.stringContaining("INFLUXDB_TOKEN"),
  ]);
});
