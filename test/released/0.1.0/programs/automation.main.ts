// A script and a tree with a node of the program's own, in a run that is recorded and checked.
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { checkFile, checkReplay, defineTreeNode, describeRecording } from "bowler-sdk";
import { exportRecording, readRecording, startRuntime } from "bowler-sdk";
import type { Run, RuntimeConfigInput, Sample, ScriptTask } from "bowler-sdk";
import { LAMP, room } from "./lamp-machine.js";
import { until } from "./until.js";

const Brighten = defineTreeNode({
  inputs: { by: "double", lamp: { type: "string", default: LAMP } },
  outputs: { reached: "double" },
  async run({ inputs, read, call, output }) {
    const percent: number = Number(read(inputs.lamp, "brightness")?.value) + inputs.by;
    await call(inputs.lamp, "dim", { percent });
    output({ reached: percent });
    return "SUCCESS";
  },
});
const treeNodes = { Brighten };

await writeFile(
  "tree.xml",
  `<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>
    <GetParameter param="step" value="{step}"/>
    <Brighten by="{step}" reached="{level}"/>
  </Sequence></BehaviorTree></root>`,
);
assert.deepEqual(await checkFile("tree.xml", { treeNodes }), { kind: "tree", warnings: [] });

const config: RuntimeConfigInput = {
  providers: [room],
  automation: {
    enabled: true,
    behavior_tree: "tree.xml",
    tick_rate_hz: 50,
    on_terminal: "stop",
    parameters: [{ name: "step", type: "double", default: 1 }],
  },
};
const runtime = await startRuntime({ config, treeNodes });
const { automation } = runtime;
assert(automation);
const recording = await runtime.data.record("lamp.mcap");
const run: Run = await runtime.runs.open({ label: "fade", params: { batch: 7n } });
await runtime.setMode("MANUAL", { reason: "setting up" });

const tasks: ScriptTask[] = [];
const value: unknown = await runtime.runScript("fade-script.js", {
  args: [25],
  env: { USER: "ada" },
  stallMs: 30_000,
  interaction: { confirm: () => Promise.resolve(true) },
  onTask: (task) => tasks.push(task),
});
assert.deepEqual(value, { brightness: 25, by: "ada" });
assert.equal(tasks.findLast(({ description }) => description === "Fading")?.state, "completed");

assert.equal(automation.parameters.set("step", 12.5).source, "operator");
await runtime.setMode("AUTO");
await until(() => automation.status().execution === "completed");
assert.deepEqual(automation.blackboard(), { step: 12.5, level: 37.5 });

await runtime.runs.annotate(run.id, { type: "note", payload: { text: "bright enough" } });
const closed = await runtime.runs.close(run.id, "completed");
assert.deepEqual([closed.closeReason, closed.params], ["completed", { batch: 7n }]);
assert.deepEqual(
  (await runtime.runs.events(run.id)).map(({ category }) => category),
  ["run_opened", "mode_change", "parameter_change", "mode_change", "annotation", "run_closed"],
);
await recording.close();
await runtime.stop();

const sources = [`${LAMP}/brightness`];
const samples: Sample[] = [];
for await (const sample of readRecording("lamp.mcap", { sources })) samples.push(sample);
assert.deepEqual(
  samples.filter(({ quality }) => quality === "OK").map(({ value }) => value),
  [0, 25, 37.5],
);
let csv = "";
for await (const piece of exportRecording("lamp.mcap", { format: "csv", sources })) csv += piece;
assert.match(csv, /,room\/lamp\/brightness,.*37\.5/);
assert.equal((await describeRecording("lamp.mcap")).providers[0]?.name, "lamp-provider");
const { difference, calls } = await checkReplay("lamp.mcap", { config, treeNodes });
assert.deepEqual([difference, calls], [undefined, 1]);
console.log("passed");
