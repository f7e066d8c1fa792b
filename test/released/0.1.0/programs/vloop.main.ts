// A reference target, tuned through a typed client.
import assert from "node:assert/strict";
import { defineComponent, defineTarget, formatPreset, ReferenceTarget } from "bowler-sdk/vloop";
import { validatePreset, VloopClient, VloopError, type TargetPhase } from "bowler-sdk/vloop";
import { until } from "./until.js";

interface Parameters {
  "root.window.low": number;
  "root.window.high": bigint;
}

const definition = defineTarget({
  components: {
    window: defineComponent({
      parameters: { low: { type: "Int16", max: 500 }, high: { type: "Int64" } },
      check: ({ low, high }) => (low > high ? "low is above high" : undefined),
    }),
  },
});
const target = await ReferenceTarget.start({ ...definition, memory: "bench.mem" });
const client = await VloopClient.connect<Parameters>({ memory: "bench.mem", timeoutMs: 30_000 });
const phase: TargetPhase = client.phase;
assert.equal(phase, "unconfigured");
assert.deepEqual(client.unset().sort(), ["root.window.high", "root.window.low"]);

await assert.rejects(
  client.set("root.window.low", 501),
  (error) => error instanceof VloopError && error.code === "OUT_OF_RANGE",
);
await client.setMany({ "root.window.low": -3, "root.window.high": 2n ** 62n + 1n });
await until(() => target.active("root.window.low") === -3);
const high: bigint | undefined = client.state("root.window.high").value;
assert.deepEqual([high, target.active("root.window.high")], [2n ** 62n + 1n, 2n ** 62n + 1n]);

const preset = validatePreset(client.map, { root: { window: { low: 7 } } });
assert.deepEqual(JSON.parse(formatPreset(preset, "json")), { $version: 1, "root.window.low": 7 });
await client.close();
await target.stop();
console.log("passed");
