import { join } from "node:path";
import { readRecording } from "bowler-sdk/recording";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const ROBOT = `name: r
body: { controller: { script: loop.ts, commands: { go: {} } } }
limbs: [{ name: arm, links: [{ name: j, dh: [{ a: 100 }], limits: [-90, 90] }] }]
`;

it("a recording holds the failure of a robot's controller", async () => {
  const folder = tempFolder({
    "r.yaml": ROBOT,
    "loop.ts": 'export default () => () => { throw new Error("tripped"); };',
  });
  const record = join(folder, "run.mcap");
  const providers = [{ id: "r", robot: join(folder, "r.yaml") }];
  const { runtime, eventsOf } = await runMachine([], { providers }, { record });
  const source = "events/controller_failure";
  expect(runtime.data.sources().map(({ name }) => name)).toContain(source);
  await runtime.call("r/body", "go");
  await expect.poll(() => eventsOf("controller_failure")).toHaveLength(1);
  await runtime.stop();

  const values = [];
  for await (const { value } of readRecording(record, { sources: [source] })) values.push(value);
  expect(values).toEqual([
    { providerId: "r", controller: "r:body", error: expect.stringContaining("loop.ts: tripped") },
  ]);
});
