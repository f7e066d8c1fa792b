// Records the heater, changes a threshold, and lets the recording show where that would have mattered.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkReplay, loadConfig, startRuntime, stopOnExit } from "bowler-sdk";

const config = fileURLToPath(new URL("../heater/bowler.yaml", import.meta.url));
const file = process.argv[2] ?? join(mkdtempSync(join(tmpdir(), "heater-")), "heater.mcap");

const runtime = await startRuntime({ config, record: file });
stopOnExit(runtime);
await runtime.setMode("MANUAL");
await runtime.setMode("AUTO");
let wasOn = false;
for await (const { value } of runtime.data.watch({ sources: ["sim0/tempctl0/relay1_state"] })) {
  if (wasOn && value === false) break;
  wasOn = value === true;
}
await runtime.stop();
console.log(`Recorded one heating cycle to ${file}`);

const same = await checkReplay(file, { config });
console.log(`As it was: ${same.difference?.message ?? `the same ${same.calls} calls`}`);

// The same tree, but switching off at 31 °C instead of 36.
const { automation } = (await loadConfig(config)).config;
const parameters = automation.parameters.map((parameter) =>
  parameter.name === "target" ? { ...parameter, default: 30 } : parameter,
);
const changed = await checkReplay(file, { config: { automation: { ...automation, parameters } } });
console.log(`With a target of 30: ${changed.difference?.message ?? "no difference"}`);
