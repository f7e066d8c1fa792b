// Opens all that `write.ts` stored, and prints each thing as a line of JSON: its name and its value.
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { checkReplay, describeRecording, describeRobot, loadConfig } from "bowler-sdk";
import { openPluginManager, readRecording, startRuntime } from "bowler-sdk";
import { ReferenceTarget, VloopClient } from "bowler-sdk/vloop";
import { converter, MEMORY, OTHER_VALUES } from "./converter.js";

const LONGEST_SAMPLE = 600;

function toJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key: string) {
    const own = this[key];
    if (typeof own === "bigint") return { bigint: String(own) };
    if (typeof own === "number" && !Number.isFinite(own)) return { double: String(own) };
    if (own instanceof Uint8Array) return { bytes: Buffer.from(own).toString("hex") };
    if (typeof own !== "object" || own === null || Array.isArray(own)) return own;
    return Object.fromEntries(Object.entries(own).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function print(name: string, value: unknown): void {
  console.log(toJson([name, value]));
}

async function printRecording(name: string, file: string): Promise<void> {
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  let count = 0;
  for await (const sample of readRecording(file, { onWarning })) {
    const json = toJson(sample.value) ?? "";
    const sha256 = createHash("sha256").update(json).digest("hex");
    const value = json.length > LONGEST_SAMPLE ? { sha256 } : sample.value;
    print(`${name} sample ${++count}`, { ...sample, value });
  }
  print(`${name} samples`, { count, warnings });
}

const { config } = await loadConfig("bowler.yaml");
print("config", config);
print("robot", await describeRobot("rig.robot.yaml"));
print("installed plugins", await openPluginManager().list({ group: "acme" }));

const lock = await readFile("bowler.lock.json", "utf8");
const runtime = await startRuntime({ config: "bowler.yaml", frozen: true, offline: true });
print("data folder of a file", runtime.dataDir);
print("latch of a file", runtime.safety().latch);
print(
  "plugins in use",
  runtime.providers()[0]?.diagnostics["plugin:@acme/bowler-plugin-resource-gauge"],
);
print("signals from the plugin", runtime.device("rig/pressure")?.signals);
print("lock file is unchanged", lock === (await readFile("bowler.lock.json", "utf8")));
const runs = await runtime.runs.list();
print("runs", runs);
for (const { id, recording } of runs) {
  print("run's journal", await runtime.runs.events(id));
  await printRecording("run", recording);
}
await runtime.clearEmergencyStop();
const storeOptions = { syncTo: false, stallMs: 30_000 } as const;
print("script storage", await runtime.runScript("store-script.js", storeOptions));
await runtime.stop();

const named = await startRuntime({ config: { runtime: { name: "Bench #2" } } });
print("data folder of a name", named.dataDir);
print("latch of a name", named.safety().latch);
await named.stop();

print("series", await describeRecording("recordings/bench.mcap"));
await printRecording("series", "recordings/bench.mcap");
print("series replayed", await checkReplay("recordings/bench.mcap", { config: "bowler.yaml" }));

// The saved state is of use only while the target runs on, and a new target would begin afresh. So
// one is configured with other values, and then its memory is put back as it was stored.
const storedMemory = await readFile(MEMORY);
await rm(MEMORY);
const target = await ReferenceTarget.start({ ...converter, memory: MEMORY });
const other = await VloopClient.connect({ memory: MEMORY, timeoutMs: 30_000, stateFile: false });
await other.setMany(OTHER_VALUES);
while ((await other.refresh()) !== "configured") await setTimeout(10);
await other.close();
writeFileSync(MEMORY, storedMemory, { flag: "r+" });
const client = await VloopClient.connect({ memory: MEMORY, timeoutMs: 30_000 });
for (const name of client.map.parameters.keys()) print(`vloop ${name}`, client.state(name));
await client.close();
await target.stop();
