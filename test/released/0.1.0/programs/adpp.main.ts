// A provider and a client of it, with no runtime.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { AdppClient, AdppError, isSafeStateFunction } from "bowler-sdk/adpp";
import { streamChannel, toArguments, type DeviceDescription } from "bowler-sdk/adpp";

const child = spawn(process.execPath, ["lamp-provider.js"]);
const channel = streamChannel({ input: child.stdout, output: child.stdin });
const client = new AdppClient({ channel, timeoutMs: 30_000 });
assert.equal((await client.handshake()).version, "1.0.0");

const lamp: DeviceDescription = await client.describeDevice("lamp");
assert.deepEqual(
  lamp.functions.map((spec) => [spec.name, isSafeStateFunction(spec)]),
  [
    ["dim", false],
    ["flash", false],
    ["safe_state", true],
  ],
);
const [dim] = lamp.functions;
assert(dim);
await client.call({ deviceId: "lamp", functionId: dim.id, args: toArguments(dim, { percent: 9 }) });
const { values } = await client.readSignals({ deviceId: "lamp", signalIds: ["brightness"] });
assert.deepEqual(values[0]?.value, { type: "double", value: 9 });
await assert.rejects(
  client.call({ deviceId: "lamp", functionName: "flash" }),
  (error) => error instanceof AdppError && error.code === "FAILED_PRECONDITION",
);

child.stdin.end();
assert.deepEqual(await once(child, "exit"), [0, null]);
client.close();
console.log("passed");
