import { AdppClient, streamChannel } from "@bowler-sdk/adpp";
import { expect, it, onTestFinished } from "vitest";
import { entryFile } from "../../base/package-files.js";
import { ManagedProcess } from "../../base/platform/managed-process.js";

it("one of our providers goes safe by itself when the heartbeat stops, and lives on", async () => {
  const provider = await ManagedProcess.start({
    command: process.execPath,
    args: [entryFile("sim-provider")],
    ipc: true,
  });
  onTestFinished(() => provider.end(0));
  const { child } = provider;
  const told: unknown[] = [];
  child.on("message", (message) => told.push(message));
  child.send({ type: "start", brief: { entry: { kind: "builtin" }, heartbeatTimeoutMs: 1000 } });
  const heart = setInterval(() => child.send({ type: "heartbeat" }), 20);
  const client = new AdppClient({
    channel: streamChannel({ input: child.stdout, output: child.stdin }),
    timeoutMs: 30_000,
  });
  await client.handshake();
  const relay = async () =>
    (await client.readSignals({ deviceId: "relayio0" })).values[0]?.value.value;

  await client.call({
    deviceId: "relayio0",
    functionId: 1,
    args: { enabled: { type: "bool", value: true } },
  });
  expect([await relay(), told]).toEqual([true, []]);
  clearInterval(heart);
  await expect.poll(relay).toBe(false);
  await expect.poll(() => told).toContainEqual({ type: "went_safe" });
});
