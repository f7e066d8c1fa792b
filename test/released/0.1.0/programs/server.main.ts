// One machine, reached by the HTTP client, plain requests, the command line and gRPC.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { startRuntime } from "bowler-sdk";
import { ApiClient, ApiError, type ApiReading } from "bowler-sdk/client";
import { connectKernel, generateTypes, serveHttp, serveKernel } from "bowler-sdk/server";
import type { HttpServer } from "bowler-sdk/server";
import { LAMP, room } from "./lamp-machine.js";

const runtime = await startRuntime({ config: { providers: [room] } });
const { url }: HttpServer = await serveHttp(runtime, { port: 0 });
const client = new ApiClient({ url, timeoutMs: 30_000 });

assert.deepEqual(
  (await client.devices()).map(({ provider_id, device_id, type }) => [
    provider_id,
    device_id,
    type,
  ]),
  [["room", "lamp", "example.lamp"]],
);
const events = await client.events({ signal_id: "brightness" });
const { results } = await client.call(LAMP, "dim", { percent: 30 });
assert.deepEqual(results, { previous: { type: "double", double: 0 } });
for await (const { event, data } of events) {
  if (event !== "state_update") continue;
  assert.deepEqual(data.value, { type: "double", double: 30 });
  break;
}
const switchings: ApiReading | undefined = await client.signal(LAMP, "switchings");
assert.deepEqual(switchings?.value, { type: "uint64", uint64: 2n ** 60n + 1n });
await assert.rejects(client.call(LAMP, "dim", { percent: 101 }), (error: unknown) => {
  assert(error instanceof ApiError);
  assert.deepEqual([error.code, error.httpStatus], ["OUT_OF_RANGE", 400]);
  return true;
});
assert.match(await generateTypes(client), /"room\/lamp"/);

const request = { provider_id: "room", device_id: "lamp", function_name: "dim" };
const response = await fetch(`${url}/v0/call`, {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ ...request, args: { percent: { type: "double", double: 45 } } }),
});
assert.deepEqual([response.status, runtime.state.signal(LAMP, "brightness")?.value], [200, 45]);

const command = [String(process.env.BOWLER), "call", LAMP, "dim", "percent=60", "--url", url];
await promisify(execFile)(process.execPath, command);
assert.equal(runtime.state.signal(LAMP, "brightness")?.value, 60);

const { address } = await serveKernel(runtime, { port: 0, keepaliveMs: 60_000 });
const kernel = await connectKernel({ address });
assert((await kernel.call("DataLogging.ListSources")).sources.includes(`${LAMP}/brightness`));
kernel.close();

const report = await client.emergencyStop("drill");
assert.deepEqual([report.latched, report.safe_state_achieved], [true, true]);
assert.equal(runtime.safety().latch?.reason, "drill");
await client.clearEmergencyStop();
await runtime.stop();
console.log("passed");
