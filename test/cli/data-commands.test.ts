import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { VirtualClock } from "bowler-sdk/testing";
import { expect, it } from "vitest";
import { serve } from "../http/served.js";
import { SOURCES, valuesIn } from "../recording/support.js";
import { bowler } from "../support/command.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { withModes } from "../support/machine.js";

async function machine(config, options = {}) {
  const served = await serve(config, options);
  const env = { BOWLER_URL: served.url, TZ: "Europe/Berlin" };
  return { ...served, cli: (...args: string[]) => bowler(args, { env }) };
}

const refusal = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });

it("runs are opened, noted, exported, closed and listed", async () => {
  const { cli, runtime } = await machine({ providers: [SOURCES], runtime: { name: "lab/1" } });
  expect(await cli("runs", "note", "early")).toMatchObject(refusal("no run is open"));
  const id = (await cli("runs", "open", "batch", "7", "--param", "lot=007")).stdout.trim();
  expect(runtime.runs.current).toMatchObject({ id, label: "batch 7", params: { lot: "007" } });
  await runtime.call("p/d", "put", { double: 7 });
  await cli("runs", "note", "added", "5 ml");
  expect((await runtime.runs.events(id)).at(-1)).toMatchObject({
    type: "note",
    payload: { text: "added 5 ml" },
  });

  const output = join(tempFolder(), "run.mcap");
  expect(await cli("runs", "export", "-o", output)).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(await valuesIn(output, "p/d/double")).toContain(7);
  expect(await cli("runs", "export", id, "-o", runtime.runs.current.recording)).toMatchObject(
    refusal("recording itself"),
  );
  expect((await cli("runs", "close", "--reason", "completed")).stdout).toMatch(
    /completed +whole +batch 7/,
  );
  expect((await cli("runs", "export", id, "--every", "10ms")).stdout).toMatch(
    /^time,p\/busy\/count,.*Z,\d+,/s,
  );
});

it("a run whose data is not whole says so in the list and in its export", async () => {
  const first = await machine({ providers: [SOURCES] });
  const { id, recording } = await first.runtime.runs.open();
  // As a kill leaves it.
  const record = readFileSync(join(dirname(recording), "run.json"), "utf8");
  await first.runtime.runs.close(id);
  const folder = `runs/${id.slice(-26)}`;
  const dataDir = tempFolder({
    [`${folder}/run.json`]: record,
    [`${folder}/recording.mcap`]: readFileSync(recording),
  });
  const { cli } = await machine({}, { dataDir });
  expect((await cli("runs", "list")).stdout).toMatch(/abandoned +INCOMPLETE: 1 interruption/);
  expect(await cli("runs", "export")).toMatchObject({
    code: 0,
    stderr: "WARNING: the run's data is not whole: it was interrupted 1 time(s)\n",
  });
});

it("history prints buckets in local time, with their gaps", async () => {
  const clock = new VirtualClock({ epochMs: Date.UTC(2026, 4, 1, 22, 0, 1) });
  const { cli, runtime } = await machine(
    { providers: [SOURCES], history: {}, polling: { interval_ms: 1e9 } },
    { clock },
  );
  await clock.advance(500);
  await runtime.call("p/d", "put", { double: 7.25 });
  await clock.advance(1500);
  expect((await cli("history", "p/d/double", "--from", "2026-05-02", "--points", "3")).stdout).toBe(
    `p/d/double [u]
TIME                 MIN   MEAN  MAX   GAP
2026-05-02 00:00:00                    no data
2026-05-02 00:00:01  7.25  7.25  7.25  50% missing
2026-05-02 00:00:02  7.25  7.25  7.25
`,
  );
  const { series } = JSON.parse(
    (await cli("history", "p/d/bool", "p/d/double", "--from", "-1s", "--json")).stdout,
  );
  expect(series.map(({ buckets }) => buckets[0].mean)).toEqual([null, 7.25]);
});

it("parameters are listed, and set all or none by their types", async () => {
  const parameters = [
    { name: "gain", type: "double", default: 1, min: 0, max: 10 },
    { name: "steps", type: "int64", default: 1 },
    { name: "lot", type: "string", default: "" },
    { name: "on", type: "bool", default: true },
  ];
  const { cli, runtime } = await machine({ automation: withModes({ parameters }) });
  const values = () => parameters.map(({ name }) => runtime.automation.parameters.get(name).value);
  expect((await cli("parameters")).stdout).toMatch(/gain +1 +double +0\.\.10 +default/);
  expect(await cli("parameters", "lot=x", "gian=2")).toMatchObject(refusal('did you mean "gain"'));
  expect(await cli("parameters", "lot=x", "gain=11")).toMatchObject(refusal("takes 0..10"));
  expect(values()).toEqual([1, 1n, "", true]);
  await cli("parameters", "gain=2", "steps=9007199254740993", "lot=007", "on=off");
  expect(values()).toEqual([2, 9007199254740993n, "007", false]);
});

it("rearm fails while a device is still lost, and arms it once it is back", async () => {
  const fake = fakeProvider("p");
  const { cli, runtime } = await machine({ providers: [fake.entry] });
  fake.set({ failing: { "readSignals motor": "UNAVAILABLE" } });
  await expect.poll(() => runtime.safety().disarmed).toEqual(["p/motor"]);
  expect(await cli("rearm")).toMatchObject({ ...refusal("[DEVICE_DISARMED] p/motor"), stdout: "" });
  fake.set({ failing: {} });
  await expect.poll(() => runtime.state.device("p/motor").available).toBe(true);
  expect(await cli("rearm", "p/motor")).toMatchObject({ code: 0, stdout: "p/motor is armed\n" });
  expect(runtime.safety().disarmed).toEqual([]);
});
