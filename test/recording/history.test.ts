import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { McapStreamReader } from "@mcap/core";
import zstd from "@foxglove/wasm-zstd";
import { describeRecording, loadConfig } from "bowler-sdk";
import { VirtualClock } from "bowler-sdk/testing";
import { describe, expect, it } from "vitest";
import { serve } from "../http/served.js";
import { runApp } from "../support/app.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { SOURCES, valuesIn } from "./support.js";

const T0 = Date.UTC(2026, 4, 1, 12);
const CONFIG = { providers: [SOURCES], history: { keep_days: 2 } };

/** Its readings change only by `put`, and never go stale. */
async function onVirtualTime({ epochMs = T0, dataDir = tempFolder() } = {}) {
  const clock = new VirtualClock({ epochMs });
  const wall = clock.wall.bind(clock);
  const skew = { ms: 0 };
  clock.wall = () => wall() + skew.ms;
  const machine = await serve({ ...CONFIG, polling: { interval_ms: 1e9 } }, { clock, dataDir });
  const put = (args) => machine.runtime.call("p/d", "put", args);
  const means = async (query, source = "p/d/double") => {
    const { series } = await machine.runtime.history.query({ sources: [source], ...query });
    return series[0].buckets.map(({ mean, gap }) => (gap ? "gap" : mean));
  };
  return { ...machine, clock, skew, put, means, dataDir, pass: (ms) => clock.advance(ms) };
}

describe("the history", () => {
  it("is asked for by its key alone", async () => {
    const folder = tempFolder({ "m.yaml": "providers: [{ id: s, builtin: sim }]\nhistory:\n" });
    const { config } = await loadConfig(join(folder, "m.yaml"));
    expect(config.history).toEqual({ keep_days: 14, max_total_mb: 4096 });
  });

  it("gives numbers and booleans over HTTP, up to this very moment", async () => {
    const { ask, put, pass } = await onVirtualTime();
    await pass(1000);
    await put({ double: 10, bool: true, int64: 5n, string: "text" });
    await pass(250);
    await put({ double: 20, bool: false });
    await pass(1750);
    await put({ double: 99 });
    const { json } = await ask(`/v0/history?source=p/d/double&source=p/d/*&from=${T0}&points=3`);
    expect(json).toMatchObject({ from_epoch_ms: T0, to_epoch_ms: T0 + 3000, step_ms: 1000 });
    const [double, bool] = json.series;
    expect(json.series.map(({ source }) => source.slice(4)).join()).toBe(
      "double,bool,int64,ratio,uint64",
    );
    expect(double).toEqual({
      source: "p/d/double",
      unit: "u",
      buckets: [
        { time: T0, min: null, mean: null, max: null, gap: true, coverage: 0 },
        { time: T0 + 1000, min: 10, mean: 17.5, max: 20, gap: false, coverage: 1 },
        { time: T0 + 2000, min: 20, mean: 20, max: 99, gap: false, coverage: 1 },
      ],
    });
    expect(bool.buckets[1]).toMatchObject({ min: 0, mean: 0.25, max: 1 });
    expect((await ask("/v0/history?from=-2s")).json.from_epoch_ms).toBe(T0 + 1000);
  });

  it("outlasts a restart, marks the time between, and is a recording that MCAP's own reader takes", async () => {
    const first = await onVirtualTime();
    await first.put({ double: 1 });
    await first.pass(2000);
    await first.runtime.stop();
    expect(await outcome(first.runtime.history.query())).toBe("RUNTIME_STOPPED");
    const { put, pass, means, runtime } = await onVirtualTime({ ...first, epochMs: T0 + 3000 });
    await put({ double: 2 });
    await pass(1000);
    expect(await means({ from: T0, points: 4 })).toEqual([1, 1, "gap", 2]);

    await runtime.stop();
    const { file } = runtime.history;
    expect(await describeRecording(file)).toMatchObject({ missingParts: 0, faults: [] });
    expect(new Set(await valuesIn(file, "p/d/double"))).toEqual(new Set([undefined, 1, 2]));
    await zstd.isLoaded;
    const decompressHandlers = { zstd: (bytes, size) => zstd.decompress(bytes, Number(size)) };
    const reader = new McapStreamReader({ decompressHandlers });
    reader.append(readFileSync(file));
    while (reader.nextRecord());
    expect(reader.done()).toBe(true);
  });

  it("follows the computer's clock through a sleep, and ends a removed device's signals", async () => {
    const { put, pass, means, skew, runtime } = await onVirtualTime();
    await put({ double: 1 });
    await pass(10_000);
    skew.ms = 20_000;
    await put({ double: 2 });
    await pass(10_000);
    await runtime.removeProvider("p");
    await pass(10_000);
    expect(await means({ from: T0, points: 5 })).toEqual([1, "gap", "gap", 2, "gap"]);
  });

  it("keeps derived signals like any other", async () => {
    const calibration = [
      [0, 7],
      [100, 9],
    ];
    const derived = [{ id: "ph", from: "p/d/double", calibration, unit: "pH" }];
    const { runtime } = await runMachine([], { ...CONFIG, derived });
    await runtime.call("p/d", "put", { double: 50 });
    const query = { sources: ["derived/values/ph"], points: 1 };
    await expect
      .poll(async () => (await runtime.history.query(query)).series)
      .toMatchObject([{ unit: "pH", buckets: [{ max: 8 }] }]);
  });

  it("has a gap where the process did not run", async () => {
    const clock = new VirtualClock({ epochMs: T0 });
    const { runtime } = await runMachine([], CONFIG, { clock });
    clock.jumpTo(60_000);
    const { series } = await runtime.history.query({
      sources: ["p/busy/count"],
      from: T0 + 1000,
      to: T0 + 59_000,
    });
    expect(new Set(series[0].buckets.map(({ coverage }) => coverage))).toEqual(new Set([0]));
  });

  it("keeps a steady signal until a kill, and has a gap from there", async () => {
    const dataDir = tempFolder();
    const config = { ...CONFIG, polling: { interval_ms: 1e9 } };
    const app = await runApp({ ...config, runtime: { data_dir: dataDir } });
    await app.run('runtime.call("p/d", "put", { double: 7 })');
    const from = Date.now() + 10;
    const reached = () => app.run("runtime.history.query().then(({ to }) => to)");
    await expect.poll(reached).toBeGreaterThan(from + 200);
    process.kill(app.pid, "SIGKILL");
    await app.exited;

    const { runtime } = await runMachine([], config, { dataDir });
    const bucketOf = async (to) =>
      (await runtime.history.query({ sources: ["p/d/double"], from, to, points: 1 })).series[0]
        .buckets[0];
    expect(await bucketOf(from + 200)).toMatchObject({ mean: 7, gap: false });
    expect(await bucketOf(undefined)).toMatchObject({ mean: 7, gap: true });
  });

  it("refuses what it cannot answer, and says why", async () => {
    const { ask, runtime } = await onVirtualTime();
    for (const [query, status, text] of [
      ["source=p/d/doubel", 404, 'did you mean "p/d/double"'],
      ["source=p/d/string", 404, "numbers and booleans"],
      ["from=2026-02-30", 400, "from: there is no such date"],
      ["to=yesterday", 400, "to: expected a date"],
      ["from=2026-05-02&to=2026-04-01", 400, "must be before"],
      ["points=0", 400, "from 1 to 10000"],
      ["points=1.5", 400, "whole number"],
    ]) {
      const reply = await ask(`/v0/history?${query}`);
      expect([reply.status, reply.json.status.message]).toEqual([
        status,
        expect.stringContaining(text),
      ]);
    }
    expect((await ask("/v0/history?from=2030-01-01")).json.series[0].buckets).toEqual([]);
    const { history } = runtime;
    for (const query of [
      { source: ["p/d/double"] },
      { sources: "p/d/double" },
      { from: "2026" },
      { to: NaN },
    ])
      expect(await outcome(history.query(query))).toBe("INVALID_ARGUMENT");
    expect(await outcome(history.query({ signal: AbortSignal.abort() }))).toBe("CANCELLED");
    const many = await Promise.all(Array.from({ length: 17 }, () => outcome(history.query())));
    expect(many).toEqual([...Array(16).fill("ok"), "RESOURCE_EXHAUSTED"]);
    const without = await serve();
    expect((await without.ask("/v0/history")).json.status.reason).toBe("HISTORY_DISABLED");
  });

  it("lets the machine run if its folder cannot be made, and says so", async () => {
    const dataDir = tempFolder({ history: "a file in the way" });
    const { runtime, eventsOf } = await runMachine([], CONFIG, { dataDir });
    expect(await outcome(runtime.history.query())).toBe("HISTORY_UNAVAILABLE");
    expect(eventsOf("recording_change")).toMatchObject([{ failing: true }]);
    await expect.poll(() => runtime.history.losses().dropped).toBeGreaterThan(0);
    rmSync(join(dataDir, "history"));
    await expect.poll(() => runtime.history.losses().isFailing).toBe(false);
    expect(await outcome(runtime.history.query())).toBe("ok");
  });
});

describeWith([program("prlimit", "util-linux")], "a history whose disk is full", () => {
  it("has a gap for that time, and then goes on with the steady values", async () => {
    const config = {
      ...CONFIG,
      polling: { interval_ms: 1e9 },
      runtime: { data_dir: tempFolder() },
    };
    const app = await runApp(config);
    await app.run(
      'void process.on("SIGXFSZ", () => {}), runtime.call("p/d", "put", { double: 7 })',
    );
    const limit = (size: string) =>
      execFileSync("prlimit", [`--pid=${app.pid}`, `--fsize=${size}:`]);
    const isFailing = () => app.run("runtime.history.losses().isFailing");
    const sources = ["p/d/double"];
    const bucketFrom = (from: number) =>
      app
        .run(`runtime.history.query(${JSON.stringify({ sources, from, points: 1 })})`)
        .then(({ series }) => series[0].buckets[0]);
    const before = Date.now() + 10;
    await expect.poll(() => bucketFrom(before)).toMatchObject({ mean: 7, gap: false });
    limit("0");
    await expect.poll(isFailing).toBe(true);
    limit("unlimited");
    await expect.poll(isFailing).toBe(false);
    const after = Date.now() + 10;
    await expect.poll(() => bucketFrom(after)).toMatchObject({ mean: 7, gap: false });
    expect(await bucketFrom(before)).toMatchObject({ mean: 7, gap: true });
  });
});
