// Run once, by the release itself. It uses a machine as a user would, so that all is stored.
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { startRuntime } from "bowler-sdk";
import { ReferenceTarget, VloopClient } from "bowler-sdk/vloop";
import { converter, MEMORY } from "./converter.js";

const runtime = await startRuntime({ config: "bowler.yaml" });
const params = { batch: 2n ** 63n - 1n, ratio: 1, note: 'Zoë said "go"', none: null };
const run = await runtime.runs.open({ label: "first batch", params });
const recording = await runtime.data.record("recordings/bench.mcap");
await runtime.setMode("MANUAL", { reason: "setting up" });
await runtime.call("rig/arm", "set_joints", { base: 30 });
await runtime.runScript("store-script.js", { args: ["write"], syncTo: false });
runtime.automation?.parameters.set("angle", 45);
await runtime.runs.annotate(run.id, { type: "sample", payload: { vial: 3n, ph: 7.25 } });
await runtime.runs.close(run.id, "completed");

await runtime.runScript("store-script.js", { args: ["fill"], syncTo: false });
while (!existsSync("recordings/bench.1.mcap")) await setTimeout(10);
await runtime.setMode("AUTO");
while (runtime.automation?.status().execution !== "completed") await setTimeout(10);
await runtime.emergencyStop({ reason: "the guard is open" });
await recording.close();
await runtime.stop();

// A config that is an object has its data folder by its name.
const named = await startRuntime({ config: { runtime: { name: "Bench #2" } } });
await named.emergencyStop({ reason: "a leak" });
await named.stop();

const target = await ReferenceTarget.start({ ...converter, memory: MEMORY });
const client = await VloopClient.connect({ memory: MEMORY });
await client.setMany({
  "root.loop.kp": 0.5,
  "root.loop.ticks": 2n ** 64n - 1n,
  "root.loop.mode": "current",
  "root.loop.taps": [0.1, -2],
  "root.loop.label": "Zoë",
  "root.loop.enabled": true,
});
await client.set("root.loop.kp", 0.8);
await client.close();
await target.stop();
