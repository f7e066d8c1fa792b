import { join } from "node:path";
import { checkReplay, replayRecording } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { automationWith } from "../http/served.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const TREE = `<Sequence>
  <CallDevice device_handle="regulators/stir" function_name="set_setpoint" args='json:{"value":8}'/>
  <CallDevice device_handle="regulators/stir" function_name="enable"/>
  <Hold hours="1"/>
</Sequence>`;

const output = { device_handle: "p/motor", function_name: "set_speed", arg: "rpm" };

it("a regulated run is replayed with its own devices, its alarms and its mode", async () => {
  const config = {
    derived: [{ id: "double", from: "p/motor/speed", expression: "2 * value" }],
    regulators: [
      {
        id: "stir",
        input: "derived/values/double",
        output: { ...output, min: 0, max: 50 },
        on_off: { band: 1 },
      },
    ],
    alarms: [{ id: "fast", signal: "derived/values/double", above: 60, action: "safe" }],
    automation: automationWith(TREE, { tick_rate_hz: 50 }),
  };
  const record = join(tempFolder(), "run.mcap");
  const { runtime, eventsOf } = await runMachine([fakeProvider("p")], config, { record });
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  await expect.poll(() => eventsOf("alarm_change").at(-1)?.change).toBe("cleared");
  runtime.alarms.raise("feed_empty", "refill it");
  runtime.alarms.raise("seen", "of no concern");
  runtime.alarms.acknowledge("seen");
  await runtime.stop();

  for (const options of [{ config }, {}]) {
    const warnings = [];
    const log = ({ level, message }) => level !== "info" && warnings.push(message);
    const replay = await replayRecording(record, { ...options, log, time: "virtual" });
    onTestFinished(() => replay.runtime.stop());
    expect(replay.runtime.devices().map(({ handle }) => handle)).toEqual(
      expect.arrayContaining(["derived/values", "regulators/stir"]),
    );
    await replay.advance(60_000);
    expect(replay.runtime.mode).toBe("AUTO");
    expect(replay.runtime.alarms.list()).toMatchObject([
      { id: "fast", active: false, acknowledged: false, message: expect.stringContaining("100") },
      { id: "feed_empty", active: true, message: "refill it" },
    ]);
    expect(warnings.filter((text) => text.includes("there is no"))).toEqual([]);
  }

  expect(await checkReplay(record, { config })).toMatchObject({
    difference: undefined,
    calls: 2,
    warnings: [expect.stringContaining("only the tree is checked")],
  });
});
