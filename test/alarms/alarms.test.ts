import { join } from "node:path";
import { readRecording } from "bowler-sdk/recording";
import { ApiClient } from "bowler-sdk/server";
import { expect, it } from "vitest";
import { serve } from "../http/served.js";
import { bowler } from "../support/command.js";
import { tempFolder } from "../support/files.js";

const SIM = { id: "sim0", builtin: "sim" };
const RELAY = { id: "relay_on", signal: "sim0/tempctl0/relay1_state", equals: true };

it("shows an alarm over HTTP, on the command line, in the run and in the recording", async () => {
  const record = join(tempFolder(), "all.mcap");
  const config = { providers: [SIM], alarms: [{ ...RELAY, action: "safe" }] };
  const { runtime, url, ask, listen } = await serve(config, { record });
  const { named } = await listen();
  const run = await runtime.runs.open();
  const switchOn = (source: string) =>
    runtime.call("sim0/tempctl0", "set_relay", { relay_index: 1, state: true }, { source });
  await switchOn("script");
  await expect.poll(() => named("alarm_change")).toHaveLength(2);
  expect((await ask("/v0/alarms")).json.alarms).toMatchObject([
    { id: "relay_on", active: false, acknowledged: false, holding: true, quality: "OK" },
  ]);
  await expect(switchOn("script")).rejects.toMatchObject({ code: "ALARM_HOLDS" });
  expect(await bowler(["alarms", "--url", url])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/relay_on +clear, holding +NO +20\S+ [\d:]+ +sim0\S+ is true/),
  });
  expect((await ask("/v0/alarms/relay/acknowledge", {})).status).toBe(404);
  expect(await bowler(["alarms", "--acknowledge", "relay_on", "--url", url])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/relay_on +clear\n/),
  });
  expect((await ask("/v0/alarms/relay_on/acknowledge", {})).json.alarm.acknowledged).toBe(true);

  const changes = ["raised", "cleared", "acknowledged"];
  const { events } = (await ask(`/v0/runs/${run.id}/events`)).json;
  expect(events.map(({ type }) => type).slice(-3)).toEqual(changes.map((one) => `alarm_${one}`));
  await runtime.stop();
  const recorded = [];
  for await (const { source, value } of readRecording(record))
    if (source === "events/alarm_change") recorded.push(value.change);
  expect(recorded).toEqual(changes);
});

it("raises an alarm for a provider that is lost, and none for one that is removed", async () => {
  const { runtime, url } = await serve({ providers: [SIM, { ...SIM, id: "other" }] });
  const client = new ApiClient({ url });
  await runtime.removeProvider("other");
  process.kill(runtime.providers()[0].pid, "SIGKILL");
  await expect
    .poll(() => client.alarms())
    .toMatchObject([{ id: "provider.sim0", active: false, acknowledged: false }]);
  expect((await client.acknowledge("provider.sim0")).message).toMatch(/"sim0" was lost/);
  expect(await client.alarms()).toEqual([]);
});

it("raises the stop that outlasted a restart", async () => {
  const dataDir = tempFolder({ "stop-latch.json": '{"version":1,"at":1,"reason":"smoke"}' });
  const { runtime } = await serve({}, { dataDir });
  expect(runtime.alarms.list()).toMatchObject([{ id: "machine.stop", active: true }]);
});
