import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportRecording } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { serve } from "../http/served.js";
import { runApp } from "../support/app.js";
import { tempFolder } from "../support/files.js";
import { withModes } from "../support/machine.js";
import { bowler, recorded, samplesIn, SOURCES, valuesIn } from "./support.js";

const GOLDEN = join(import.meta.dirname, "format-1.mcap");

describe("bowler log", () => {
  it("info sums a recording up", () => {
    expect(bowler("log", "info", GOLDEN).stdout).toMatch(
      /Machine +golden.*Provider +p: sources 1\.2\.3.*p\/d\/uint64 +uint64 +3/s,
    );
    expect(JSON.parse(bowler("log", "info", GOLDEN, "--json").stdout)).toMatchObject({
      runtimeName: "golden",
      faults: [],
    });
    expect(bowler("log", "info", import.meta.filename)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("[NOT_A_RECORDING]"),
    });
  });

  it("export writes exact JSON Lines, by source and time", async () => {
    const sources = ["--source", "p/d/*int64", "--source", "p/d/double"];
    const [, put] = await samplesIn(GOLDEN, { sources: ["p/d/double"] });
    const { stdout } = bowler(
      "log",
      "export",
      GOLDEN,
      "--format",
      "jsonl",
      ...sources,
      "--from",
      new Date(put!.time).toISOString(),
    );
    const values = [...stdout.matchAll(/"value":([^,]+),"quality":"OK"/g)].map(
      ([, value]) => value,
    );
    expect(values).toEqual(["-0.0", "-9223372036854775808", "18446744073709551615"]);
    // Before these come the values in force, and after them the end of the provider.
    expect(stdout.trim().split("\n")).toHaveLength(9);
    expect(bowler("log", "export", GOLDEN, "--format", "jsonl", "--to", "0").stdout).toMatch(
      /^[^\n]*runtime\/devices[^\n]*\n$/,
    );
  });

  it("export reports its progress, up to 100", async () => {
    const percents: number[] = [];
    const options = { format: "csv", onProgress: (percent) => percents.push(percent) } as const;
    for await (const text of exportRecording(GOLDEN, options)) expect(text).toBeTypeOf("string");
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
    expect(percents.at(-1)).toBe(100);
  });

  it("export takes its format from the output's name, and warns of a source that matches nothing", () => {
    const output = join(tempFolder(), "out.jsonl");
    const sources = ["p/d/doubel", "p/d", "p/d/double"].flatMap((name) => ["--source", name]);
    expect(bowler("log", "export", GOLDEN, ...sources, "-o", output).stderr).toBe(
      'WARNING: no source matches "p/d/doubel"; did you mean "p/d/double"?\n' +
        'WARNING: no source matches "p/d"; did you mean "p/d/*"?\n',
    );
    const [first] = readFileSync(output, "utf8").split("\n");
    expect(JSON.parse(first!)).toMatchObject({ source: "p/d/double" });
  });

  it("export keeps text as text in a spreadsheet, and never overwrites the recording", async () => {
    const { runtime, file } = await recorded();
    for (const string of [
      "=1+1",
      "-2",
      "@x",
      "007",
      "TRUE",
      "Mar 1",
      "a;=b",
      'say "hi"\n',
      "plain",
    ]) {
      await runtime.call("p/d", "put", { string, double: -2 });
    }
    await runtime.stop();
    const output = join(tempFolder(), "out.csv");
    expect(
      bowler(
        "log",
        "export",
        file,
        "--source",
        "p/d/string",
        "--source",
        "p/d/double",
        "-o",
        output,
      ).status,
    ).toBe(0);
    const cells = [
      ...readFileSync(output, "utf8").matchAll(/Z,p\/d\/\w+,(?:string|double),(.*?),OK\r\n/gs),
    ].map(([, cell]) => cell);
    expect(cells).toEqual([
      "-2",
      "'=1+1",
      "'-2",
      "'@x",
      "'007",
      "'TRUE",
      "'Mar 1",
      '"a;=b"',
      '"say ""hi""\n"',
      "plain",
    ]);
    expect(bowler("log", "export", file, "-o", file).status).toBe(1);
    expect(await valuesIn(file, "p/d/string")).toContain("plain");
  });
});

describe("runs", () => {
  it("are opened, noted and closed over HTTP, each with its recording", async () => {
    const parameters = [{ name: "gain", type: "double" as const, default: 1 }];
    const { ask, runtime } = await serve({
      runtime: { name: "lab/../x" },
      providers: [SOURCES],
      automation: withModes({ parameters }),
    });
    expect((await ask("/v0/runs", { label: "a", experiment_label: "b" })).status).toBe(400);
    const { run } = (
      await ask("/v0/runs", {
        experiment_label: "first",
        params: { batch: 7 },
        tag_scope: { device_ids: ["d"] },
      })
    ).json;
    expect(run).toMatchObject({
      state: "open",
      label: "first",
      params: { batch: 7 },
      automation_version: { id: "tree" },
    });
    expect(run.run_id).toMatch(/^lab\/\.\.\/x-[0-9A-Z]{26}$/);
    const path = `/v0/runs/${encodeURIComponent(run.run_id)}`;
    expect((await ask("/v0/runs", {})).status).toBe(409);
    expect((await ask("/v0/automation/status")).json.run_id).toBe(run.run_id);

    await runtime.setMode("MANUAL");
    runtime.automation!.parameters.set("gain", 2);
    await runtime.call("p/d", "put", { double: 7 });
    expect(
      (
        await ask(`${path}/events`, {
          type: "sample",
          payload: { vial: 3 },
          occurred_at_epoch_ms: 5,
        })
      ).json.event,
    ).toMatchObject({ sequence: 4, occurred_at_epoch_ms: 5 });
    for (const close_reason of ["completed", "failed"]) {
      expect((await ask(`${path}/close`, { close_reason })).json.run).toMatchObject({
        state: "closed",
        close_reason: "completed",
      });
    }
    expect((await ask(`${path}/events`, { type: "late" })).status).toBe(409);
    expect((await ask("/v0/runs/nope")).status).toBe(404);
    const categories = (await ask(`${path}/events`)).json.events.map(
      ({ category }: { category: string }) => category,
    );
    expect(categories).toEqual([
      "run_opened",
      "mode_change",
      "parameter_change",
      "annotation",
      "run_closed",
    ]);
    expect(await valuesIn(run.recording, "p/d/double")).toContain(7);
    expect((await valuesIn(run.recording, "events/run_event"))[3]).toMatchObject({
      entry: { payload: { vial: 3 } },
    });

    await ask("/v0/runs", { label: "second" });
    expect((await ask("/v0/runs?limit=1&offset=1")).json).toMatchObject({
      count: 1,
      runs: [{ label: "first" }],
    });
  });

  it("outlast a kill, and the open one counts as abandoned", async () => {
    const dataDir = tempFolder();
    const app = await runApp({ runtime: { data_dir: dataDir } });
    const { id } = await app.run('runtime.runs.open({ label: "night" })');
    await app.run(`runtime.runs.annotate("${id}", { type: "note" })`);
    process.kill(app.pid, "SIGKILL");
    await app.exited;
    const { runtime } = await serve({}, { dataDir });
    expect(await runtime.runs.list()).toMatchObject([
      { id, label: "night", closeReason: "abandoned" },
    ]);
    expect((await runtime.runs.events(id)).map(({ type }) => type).sort()).toEqual([
      "note",
      "run_opened",
    ]);
  });

  it("of format 1 open whole", async () => {
    const folder = "runs/01JFJ3V5M8ZZZZZZZZZZZZZZZZ";
    const run =
      '"id":"lab-01JFJ3V5M8ZZZZZZZZZZZZZZZZ","label":"old","params":{"n":7.0},"scope":{"providers":[],"devices":[],"signals":[]},"startedAt":1.0,"endedAt":2.0,"closeReason":"failed","sdkVersion":"0.1.0","pollIntervalMs":500.0';
    const event =
      '{"runId":"lab-01JFJ3V5M8ZZZZZZZZZZZZZZZZ","sequence":1.0,"category":"annotation","type":"t","occurredAt":1.0,"recordedAt":1.0,"payload":{}}';
    const dataDir = tempFolder({
      [`${folder}/run.json`]: `{"version":1,"run":{${run}}}`,
      [`${folder}/events.jsonl`]: `\n{"cut\n${event}`,
    });
    const { ask } = await serve({}, { dataDir });
    expect((await ask("/v0/runs")).json.runs).toMatchObject([
      { label: "old", params: { n: 7 }, close_reason: "failed" },
    ]);
    expect((await ask("/v0/runs/lab-01JFJ3V5M8ZZZZZZZZZZZZZZZZ/events")).json.events).toMatchObject(
      [{ sequence: 1, type: "t" }],
    );
  });

  it("are unavailable without a writable data folder", async () => {
    const { ask } = await serve({}, { dataDir: join(tempFolder({ file: "" }), "file", "data") });
    expect([(await ask("/v0/runs")).status, (await ask("/v0/runs", {})).status]).toEqual([
      503, 503,
    ]);
  });
});
