// Two plugins, typed by their contracts, then checked, installed and run.
import assert from "node:assert/strict";
import { copyFile, mkdir, writeFile } from "node:fs/promises";
import { openPluginManager, startRuntime } from "bowler-sdk";
import {
  checkPlugin,
  formatTriple,
  parseTriple,
  PLUGIN_API,
  PluginError,
} from "bowler-sdk/plugins";
import type { PluginKind, ResourcePlugin } from "bowler-sdk/plugins";
import valve from "./valve-plugin.js";
import { until } from "./until.js";

async function pack(kind: PluginKind, name: string): Promise<void> {
  const bowler = { kind, api: PLUGIN_API };
  const manifest = { name: `bowler-plugin-${kind}-${name}`, version: "1.0.0", type: "module" };
  await mkdir(name);
  await writeFile(`${name}/package.json`, JSON.stringify({ ...manifest, bowler }));
  await copyFile(`${name}-plugin.js`, `${name}/index.js`);
}
await pack("resource", "valve");
await pack("simulator", "echo");

const triple = parseTriple("@acme/bowler-plugin-device-foo@^1.2.0");
assert.deepEqual(triple, { group: "acme", name: "bowler-plugin-device-foo", version: "^1.2.0" });
assert.equal(formatTriple(triple), "@acme/bowler-plugin-device-foo@^1.2.0");
assert.equal((await checkPlugin("resource", valve)).passed, true);

const manager = openPluginManager();
assert.equal((await manager.install("./valve")).version, "1.0.0");
const loaded: ResourcePlugin = await manager.load("bowler-plugin-resource-valve", "resource");
assert.equal(loaded.types.valve?.id, 100);
await assert.rejects(
  manager.load("bowler-plugin-resource-valve@^2", "resource", { offline: true }),
  (error) => error instanceof PluginError && error.code === "PLUGIN_VERSION_MISMATCH",
);

await writeFile(
  "rig.robot.yaml",
  `name: rig
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
resources:
  - { name: inlet, plugin: bowler-plugin-resource-valve, pin: 7, settings: { widest: 50 } }
`,
);
const connection = { simulator: "./echo", options: { gain: 3 } };
const runtime = await startRuntime({
  config: { providers: [{ id: "rig", robot: "rig.robot.yaml", connection, poll_interval_ms: 20 }] },
  offline: true,
});
await assert.rejects(runtime.call("rig/inlet", "set", { value: 51 }), { code: "OUT_OF_RANGE" });
await runtime.call("rig/inlet", "set", { value: 14 });
await until(() => runtime.state.signal("rig/body", "z")?.value === 42);
await runtime.stop();
console.log("passed");
