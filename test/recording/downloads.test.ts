import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, linkSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { dirname, join } from "node:path";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader } from "@mcap/core";
import { describeRecording, exportRecording } from "bowler-sdk";
import { ApiClient } from "bowler-sdk/client";
import { VirtualClock } from "bowler-sdk/testing";
import { describe, expect, it } from "vitest";
import { send, serve } from "../http/served.js";
import { bowler } from "../support/command.js";
import { tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { samplesIn, SOURCES, valuesIn } from "./support.js";

/** Ten seconds before midnight in Berlin. */
const T0 = Date.UTC(2026, 4, 1, 21, 59, 50);
const PYTHON = "/usr/bin/python3";
const pandas = {
  met:
    spawnSync(PYTHON, ["-c", "import importlib.util as u; exit(not u.find_spec('pandas'))"])
      .status === 0,
  remedy: "needs pandas: sudo apt-get install python3-pandas",
};

/** An open run on a virtual clock. Its readings change only by `put`. */
async function openRun(config = {}) {
  const clock = new VirtualClock({ epochMs: T0 });
  const machine = await serve(
    { providers: [SOURCES], polling: { interval_ms: 1e9 }, ...config },
    { clock },
  );
  const put = (args) => machine.runtime.call("p/d", "put", args);
  await put({ double: 7.1, bool: true });
  const run = await machine.runtime.runs.open();
  const url = `${machine.url}/v0/runs/${encodeURIComponent(run.id)}/data`;
  const close = () => machine.runtime.runs.close(run.id);
  return { ...machine, base: machine.url, url, run, put, close, pass: (ms) => clock.advance(ms) };
}

/** A closed run in several parts, with the doubles 1 to 4. */
async function runOfParts() {
  const machine = await openRun({ recording: { max_file_mb: 0.02 } });
  for (const double of [1, 2, 3, 4]) {
    await machine.put({ double, bytes: randomBytes(30_000) });
    await machine.pass(1000);
  }
  await machine.close();
  const part = (number: number) => join(dirname(machine.run.recording), `recording.${number}.mcap`);
  expect(existsSync(part(6))).toBe(true);
  return { ...machine, part };
}

function column(csv: string, name: string) {
  const [header, ...rows] = csv
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
  return rows.map((row) => row[header.findIndex((cell) => cell.startsWith(name))]);
}

async function savedMcap(url: string) {
  const response = await fetch(`${url}?format=mcap`);
  const bytes = Buffer.from(await response.arrayBuffer());
  const file = join(tempFolder(), "one.mcap");
  writeFileSync(file, bytes);
  await zstd.isLoaded;
  const reader = await McapIndexedReader.Initialize({
    readable: {
      size: async () => BigInt(bytes.length),
      read: async (at, size) => bytes.subarray(Number(at), Number(at + size)),
    },
    decompressHandlers: { zstd: (packed, size) => zstd.decompress(packed, Number(size)) },
  });
  const doubles = [];
  for await (const { data } of reader.readMessages({ topics: ["p/d/double"] }))
    doubles.push(JSON.parse(Buffer.from(data).toString()).value);
  return { file, doubles, headers: Object.fromEntries(response.headers) };
}

describe("a run's download", () => {
  it("of an open run has everything up to now, with a steady signal in every row", async () => {
    const { url, put, pass } = await openRun({ runtime: { name: '../l"ab\r\né' } });
    await pass(1500);
    await put({ int64: 2n ** 60n, string: "=1+1", bool: false });
    await pass(1500);
    const { text, headers } = await send(`${url}?format=csv&wide=true&every=1s`);
    expect(headers).toMatchObject({
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": expect.stringMatching(/^attachment; filename="l_ab_-\w{26}\.csv"$/),
      "bowler-data-whole": "true",
    });
    expect(text.split("\r\n")[0]).toBe(
      "time,p/busy/count,p/busy/noise,p/d/bool [u],p/d/double [u],p/d/int64 [u],p/d/ratio,p/d/string [u],p/d/uint64 [u]",
    );
    expect(column(text, "time")).toEqual([0, 1, 2, 3].map((n) => `2026-05-01T21:59:5${n}.000Z`));
    expect(
      ["double", "bool", "int64", "ratio", "string"].map((id) => column(text, `p/d/${id}`).join()),
    ).toEqual([
      "7.1,7.1,7.1,7.1",
      "1,1,0,0",
      ",,1152921504606846976,1152921504606846976",
      ",,,",
      ",,'=1+1,'=1+1",
    ]);

    await put({ double: 8 });
    expect((await send(url)).text).toContain(",p/d/double,double,8,OK");
    expect((await send(`${url}?format=jsonl&from=${T0 + 2000}`)).text).toContain('"value":7.1');
    expect((await savedMcap(url)).doubles).toEqual([7.1, 8]);
  });

  it("is one indexed MCAP file with every sample of every part", async () => {
    const { url, run } = await runOfParts();
    const { file, doubles } = await savedMcap(url);
    expect(doubles).toEqual([7.1, 1, 2, 3, 4]);
    expect(await samplesIn(file)).toEqual(await samplesIn(run.recording));
    expect(await describeRecording(file)).toMatchObject({
      files: [file],
      missingParts: 0,
      faults: [],
    });
  });

  it("says so if parts are gone or cut off, and holds no value across them", async () => {
    const { url, run, part } = await runOfParts();
    for (const number of [3, 4, 5]) rmSync(part(number));
    truncateSync(run.recording, statSync(run.recording).size - 20);
    const { file, headers } = await savedMcap(url);
    expect(headers["bowler-data-whole"]).toBe("false");
    expect(headers["bowler-warning"]).toMatch(
      /not whole: 3 of its \d+ part\(s\) are gone; 1 .* cut off/,
    );
    expect(await valuesIn(file, "runtime/gap")).toEqual([0n]);
    expect(column((await send(`${url}?every=500ms`)).text, "p/d/bool").join()).toMatch(
      /^(1,)*,+1(,1)+$/,
    );

    for (const name of readdirSync(dirname(part(1))))
      if (name.endsWith(".mcap")) rmSync(join(dirname(part(1)), name));
    expect(await send(url)).toMatchObject({
      status: 410,
      json: { status: { reason: "RUN_DATA_GONE" } },
    });
  });

  it("breaks off after all that could be read, if it finds damage in a run that passed for whole", async () => {
    const { base, part, log } = await runOfParts();
    const bytes = readFileSync(part(2));
    bytes.fill(0x55, 15_000, 15_100);
    writeFileSync(part(2), bytes);
    const output = join(tempFolder(), "run.csv");
    expect(await bowler(["runs", "export", "--url", base, "-o", output])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("run.csv is incomplete"),
    });
    expect(readFileSync(output, "utf8")).toContain(",p/d/double,double,4,OK");
    expect(log.join()).toContain("recording.2.mcap ends early, since it is damaged");
  });

  it("waits for a slow client, takes four at once, and frees each that is abandoned", async () => {
    const { url, pass } = await openRun();
    await pass(600_000);
    // Some 60 MB each, far more than a socket holds.
    const requests = Array.from({ length: 4 }, () => get(`${url}?every=1ms`).on("error", () => {}));
    for (const [response] of await Promise.all(
      requests.map((request) => once(request, "response")),
    )) {
      expect(response.statusCode).toBe(200);
      await once(response, "readable");
    }
    expect(await send(url)).toMatchObject({
      status: 503,
      json: { status: { reason: "RESOURCE_EXHAUSTED" } },
    });
    const threads = () => process.report.getReport().workers.length;
    const busy = threads();
    for (const request of requests) request.destroy();
    await expect.poll(threads).toBeLessThanOrEqual(busy - 4);
    await expect.poll(async () => (await send(url, { method: "HEAD" })).status).toBe(200);
  });

  it("refuses what makes no sense", async () => {
    const { url, base, run } = await openRun();
    for (const [query, text] of [
      ["format=xlsx", "format"],
      ["format=mcap&wide=true", "only CSV can be wide"],
      ["wide=false&every=1s", "only a wide export has a step"],
      ["every=0", "whole number of milliseconds"],
      ["every=often", "every: expected a duration"],
      ["to=2026-04-31", "to: there is no such date"],
      ["from=2026-05-03&to=2026-05-01", "must not be after"],
    ]) {
      const { status, json } = await send(`${url}?${query}`);
      expect([status, json.status.message]).toEqual([400, expect.stringContaining(text)]);
    }
    const client = new ApiClient({ url: base });
    expect(await outcome(client.runData("nope"))).toBe("RUN_NOT_FOUND");
    expect(await outcome(client.runData(run.id, { formt: "mcap" }))).toBe("INVALID_ARGUMENT");
    for (const options of [{ every: 5 }, { from: new Date(NaN) }]) {
      const pieces = exportRecording(run.recording, { format: "csv", ...options });
      expect(await outcome(pieces[Symbol.asyncIterator]().next())).toBe("INVALID_ARGUMENT");
    }
  });
});

describe("log export", () => {
  it("takes a date for that local day, in a run and in the history", async () => {
    const { run, pass, runtime } = await openRun({ history: { keep_days: 0.0005 } });
    await pass(20_000);
    await runtime.stop();
    const exported = async (file: string, ...flags: string[]) => {
      const args = [
        "log",
        "export",
        file,
        "--wide",
        "--every",
        "5s",
        "--source",
        "p/d/double",
        ...flags,
      ];
      const { stdout } = await bowler(args, { env: { TZ: "Europe/Berlin" } });
      return stdout
        .replaceAll(/2026-05-01T|\.000Z/g, "")
        .trim()
        .split("\r\n");
    };
    const header = "time,p/d/double [u]";
    expect(await exported(run.recording, "--to", "2026-05-01")).toEqual([
      header,
      "21:59:50,7.1",
      "21:59:55,7.1",
    ]);
    const { file } = runtime.history;
    expect(await exported(file, "--from", "2026-05-02", "--to", "2026-05-02 00:00:05")).toEqual([
      header,
      "22:00:00,7.1",
      "22:00:05,7.1",
    ]);
    expect(await bowler(["log", "export", file, "--from", "2026-02-30"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--from: there is no such date"),
    });
  });

  it("overwrites no part of the recording, under any name, but does replace an earlier export", async () => {
    const { run, part } = await runOfParts();
    const [soft, hard, one] = ["soft.csv", "hard.csv", "one.mcap"].map((name) =>
      join(tempFolder(), name),
    );
    symlinkSync(part(1), soft);
    linkSync(part(2), hard);
    const before = await samplesIn(run.recording);
    for (const [input, output] of [
      [run.recording, soft],
      [run.recording, hard],
      [part(1), part(3)],
    ]) {
      expect((await bowler(["log", "export", input, "-o", output])).stderr).toContain(
        "part of the recording itself",
      );
    }
    expect(await samplesIn(run.recording)).toEqual(before);
    for (let round = 0; round < 2; round++)
      expect((await bowler(["log", "export", run.recording, "-o", one])).code).toBe(0);
    expect(await samplesIn(one)).toEqual(before);
  });
});

describeWith([pandas], "the wide CSV", () => {
  it("opens in pandas as times, numbers and text", async () => {
    const { url, put, pass } = await openRun();
    await pass(500);
    await put({ double: -1e-7, int64: 5n, string: 'a,"b"\n007' });
    await pass(500);
    const script = `import sys, json, pandas
table = pandas.read_csv(sys.stdin, parse_dates=["time"])
print(json.dumps({name: [str(c.dtype), str(c.iloc[-1])] for name, c in table.items()}))`;
    const input = (await send(`${url}?wide=1`)).text;
    expect(
      JSON.parse(execFileSync(PYTHON, ["-c", script], { input, encoding: "utf8" })),
    ).toMatchObject({
      time: [expect.stringMatching(/^datetime64.*UTC/), "2026-05-01 21:59:51+00:00"],
      "p/d/double [u]": ["float64", "-1e-07"],
      "p/d/bool [u]": ["int64", "1"],
      "p/d/int64 [u]": ["float64", "5.0"],
      "p/d/ratio": ["float64", "nan"],
      "p/d/string [u]": [expect.any(String), 'a,"b"\n007'],
    });
  });
});
