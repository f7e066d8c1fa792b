import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as foxglove from "@foxglove/schemas/jsonschema.js";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader, TempBuffer } from "@mcap/core";
import { Ajv } from "ajv";
import { describeRecording } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { runApp } from "../support/app.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { recorded, samplesIn, SOURCES, valuesIn } from "./support.js";

const EDGES = {
  double: -0,
  int64: -(2n ** 63n),
  uint64: 2n ** 64n - 1n,
  bool: false,
  string: '"\n😀',
  bytes: Uint8Array.of(0, 255),
};
const fast = { polling: { interval_ms: 1 } };
const isUnbroken = (counts: unknown[]) =>
  counts.every((count, at) => count === (counts[0] as bigint) + BigInt(at));
const countsIn = async (file: string) =>
  (await samplesIn(file, { sources: ["p/busy/count"] }))
    .filter(({ quality }) => quality === "OK")
    .map(({ value }) => value);

async function indexed(file: string) {
  await zstd.isLoaded;
  const decompressHandlers = {
    zstd: (bytes: Uint8Array, size: bigint) => zstd.decompress(bytes, Number(size)),
  };
  return McapIndexedReader.Initialize({
    readable: new TempBuffer(readFileSync(file)),
    decompressHandlers,
  });
}

describe("a recording", () => {
  it("holds every value exactly, with calls, stops and provider faults, and no secret", async () => {
    const { runtime, file, status } = await recorded({ http: { auth_token: "hunter2" } });
    await runtime.call("p/d", "put", EDGES, { caller: "ann" });
    await runtime.emergencyStop({ reason: "smoke" });
    await outcome(runtime.call("p/d", "put", { double: 1 }));
    process.kill(status("p").pid!, "SIGKILL");
    await expect.poll(() => status("p").lastError?.message).toContain("hunter2");
    await runtime.stop();

    for (const [type, value] of Object.entries(EDGES)) {
      expect(await samplesIn(file, { sources: [`p/d/${type}`] })).toMatchObject([
        { type: "unknown", value: undefined, quality: "UNAVAILABLE" },
        { type, value, quality: "OK" },
        { value, quality: "UNAVAILABLE" },
      ]);
    }
    expect(await valuesIn(file, "p/d/ratio")).toEqual([Infinity, NaN, NaN]);
    expect(await valuesIn(file, "events/call")).toMatchObject([
      { function: "put", args: EDGES, caller: "ann", source: "operator", result: {} },
      { function: "safe_state", source: "safety" },
      { args: { double: 1 }, error: { code: "EMERGENCY_STOP" } },
      { function: "safe_state", error: { code: "PROVIDER_UNAVAILABLE" } },
    ]);
    expect(await valuesIn(file, "events/emergency_stop")).toEqual([
      { latched: true, reason: "smoke" },
    ]);
    expect((await valuesIn(file, "events/provider_health_change")).at(-1)).toMatchObject({
      error: { message: expect.stringContaining("SIGKILL") },
    });
    const info = await describeRecording(file);
    expect(info).toMatchObject({
      faults: [],
      dropped: 0,
      providers: [{ id: "p", name: "sources", version: "1.2.3" }],
    });
    expect(info.providers[0]?.devices).toEqual(runtime.devices());
    for await (const { data } of (await indexed(file)).readMessages())
      expect(Buffer.from(data).includes("hunter2")).toBe(false);
  });

  it("is compressed, indexed MCAP whose messages fit their schemas, with Foxglove's for images", async () => {
    const { runtime, file } = await recorded();
    await runtime.call("p/d", "put", EDGES);
    await runtime.stop();
    const reader = await indexed(file);
    expect(new Set(reader.chunkIndexes.map(({ compression }) => compression))).toEqual(
      new Set(["zstd"]),
    );
    const ajv = new Ajv({ strict: false });
    const seen: string[] = [];
    for await (const { channelId, data } of reader.readMessages({ validateCrcs: true })) {
      const { name, data: schema } = reader.schemasById.get(
        reader.channelsById.get(channelId)!.schemaId,
      )!;
      const message = JSON.parse(Buffer.from(data).toString());
      expect(ajv.validate(JSON.parse(Buffer.from(schema).toString()), message) || ajv.errors).toBe(
        true,
      );
      if (name === "foxglove.CompressedImage")
        expect(ajv.validate(foxglove.CompressedImage, message) && message.format).toBe("png");
      seen.push(name);
    }
    expect(seen).toContain("foxglove.CompressedImage");
    expect([reader.statistics?.messageCount, (await samplesIn(file)).length]).toEqual([
      BigInt(seen.length),
      seen.length,
    ]);
    for await (const { metadata } of reader.readMetadata())
      expect(metadata.get("format_version")).toBe("1");
  });

  it("names a robot's plugins with their versions", async () => {
    const { runtime, file } = await recorded({
      providers: [{ id: "arm", robot: join(repoRoot, "examples/workbench/arm.robot.yaml") }],
    });
    await runtime.stop();
    expect((await describeRecording(file)).providers[0]?.plugins).toMatchObject({
      "@bowler-sdk/bowler-plugin-device-arduino": expect.stringMatching(/^\d+\.\d+\.\d+$/),
    });
  });

  it("rotates by size within a cap, loses nothing between parts, and each part stands alone", async () => {
    const folder = tempFolder({ "run.2.mcap": "somebody's notes" });
    const { runtime, file } = await recorded(
      { ...fast, recording: { max_file_mb: 0.02, max_total_mb: 0.12 } },
      join(folder, "run.mcap"),
    );
    await runtime.call("p/d", "put", { double: 7 });
    await expect
      .poll(() => readdirSync(folder).some((name) => /^run\.[1-9]\d\./.test(name)))
      .toBe(true);
    await runtime.stop();

    const { files, bytes } = await describeRecording(file);
    expect(files.length).toBeGreaterThan(2);
    expect(files).not.toContain(join(folder, "run.3.mcap"));
    expect(bytes).toBeLessThan(0.14 * 1024 * 1024);
    expect(readFileSync(join(folder, "run.2.mcap"), "utf8")).toBe("somebody's notes");
    expect(isUnbroken(await countsIn(file))).toBe(true);
    const alone = await describeRecording(files[1]!);
    expect([
      alone.files.length,
      alone.providers.length,
      await valuesIn(files[1]!, "p/d/double"),
    ]).toEqual([1, 1, [7]]);
  });

  it("sets an earlier one aside, and overwrites nothing else", async () => {
    const first = await recorded();
    await first.runtime.call("p/d", "put", { double: 1 });
    expect(await outcome(first.runtime.data.record(first.file))).toBe("RECORDING_IN_USE");
    await first.runtime.stop();
    await (await recorded({}, first.file)).runtime.stop();
    expect(await valuesIn(first.file, "p/d/double")).not.toContain(1);
    expect(await valuesIn(join(dirname(first.file), "run.1.mcap"), "p/d/double")).toContain(1);

    const [fake, notes] = [fakeProvider("p"), join(tempFolder({ notes: "mine" }), "notes")];
    expect(await outcome(runMachine([fake], {}, { record: notes }))).toBe("NOT_A_RECORDING");
    expect(await outcome(runMachine([fake], {}, { record: join(notes, "run.mcap") }))).toBe(
      "FILE_UNWRITABLE",
    );
    expect([readFileSync(notes, "utf8"), fake.pids()]).toEqual(["mine", []]);
  });

  it("is on disk as it goes, and is read as it is after a kill", async () => {
    const file = join(tempFolder(), "run.mcap");
    const app = await runApp({ providers: [SOURCES], recording: { file } });
    await app.run('runtime.call("p/d", "put", { double: 7 })');
    await expect.poll(() => valuesIn(file, "p/d/double")).toContain(7);
    process.kill(app.pid, "SIGKILL");
    await app.exited;
    expect((await describeRecording(file)).faults).toEqual([expect.stringContaining("cut off")]);
    expect(await valuesIn(file, "p/d/double")).toContain(7);
  });

  it("is read as far as it goes, wherever it is cut or damaged", async () => {
    const whole = readFileSync(join(import.meta.dirname, "format-1.mcap"));
    const file = join(tempFolder(), "cut.mcap");
    const all = await samplesIn(join(import.meta.dirname, "format-1.mcap"));
    for (let at = 0; at < whole.length; at += 97) {
      for (const bytes of [
        whole.subarray(0, at),
        Buffer.from(whole).fill(0xff, at, Math.min(whole.length, at + 4)),
      ]) {
        writeFileSync(file, bytes);
        const samples = await samplesIn(file).catch(
          (error) => (expect(error.code).toMatch(/^(NOT_A_RECORDING|UNSUPPORTED_FORMAT)$/), []),
        );
        if (bytes.length < whole.length) expect(samples).toEqual(all.slice(0, samples.length));
      }
    }
  });

  it("of format 1 opens whole", async () => {
    const file = join(import.meta.dirname, "format-1.mcap");
    expect(await describeRecording(file)).toMatchObject({
      runtimeName: "golden",
      faults: [],
      providers: [{ name: "sources" }],
    });
    for (const [type, value] of Object.entries(EDGES))
      expect((await valuesIn(file, `p/d/${type}`))[1]).toEqual(value);
    expect((await valuesIn(file, "events/call"))[0]).toMatchObject({ args: EDGES });
  });
});

describeWith([program("prlimit", "util-linux")], "a disk that takes no more", () => {
  it("is reported once and leaves the machine working, and recording resumes", async () => {
    const file = join(tempFolder(), "run.mcap");
    const app = await runApp({ ...fast, providers: [SOURCES] });
    const limit = (bytes: number | string) =>
      execFileSync("prlimit", [`--pid=${app.pid}`, `--fsize=${bytes}:`]);
    await app.run(
      `runtime.data.record(${JSON.stringify(file)}).then((recording) => void (globalThis.recording = recording))`,
    );
    await expect.poll(() => countsIn(file)).not.toEqual([]);
    limit(statSync(file).size + 100);
    await expect.poll(() => app.run("recording.dropped")).toBeGreaterThan(3000);
    await app.run('runtime.call("p/d", "put", { double: 7 })');
    expect(await app.run("runtime.emergencyStop()")).toMatchObject({ achieved: true });

    limit("unlimited");
    await expect.poll(() => valuesIn(file, "p/d/double")).toContain(7);
    await app.run("runtime.stop()");
    const log: string[] = await app.run("log");
    expect(log.filter((line) => /cannot be written|resumed/.test(line))).toEqual([
      expect.stringContaining("EFBIG"),
      expect.stringContaining("resumed"),
    ]);
    expect(await valuesIn(file, "events/emergency_stop")).toHaveLength(1);
    expect((await valuesIn(file, "events/call"))[0]).toMatchObject({ function: "put" });
    expect(await describeRecording(file)).toMatchObject({
      faults: [],
      dropped: await app.run("recording.dropped"),
    });
    expect((await indexed(file)).statistics?.messageCount).toBe(
      BigInt((await samplesIn(file)).length),
    );
  });
});

describe("live sources", () => {
  it("are listed, and watched from their present value on", async () => {
    const { runtime } = await runMachine([], { providers: [SOURCES] });
    expect(runtime.data.sources()).toEqual(
      expect.arrayContaining([
        { name: "p/d/int64", type: "int64", unit: "u" },
        { name: "events/call", type: "map", unit: "" },
      ]),
    );
    await runtime.call("p/d", "put", { int64: 1 });
    const seen = [];
    for await (const { source, value } of runtime.data.watch({ sources: ["*/d/int*"] })) {
      if (seen.push(`${source}=${value}`) === 2) break;
      await runtime.call("p/d", "put", { int64: 2 });
    }
    expect(seen).toEqual(["p/d/int64=1", "p/d/int64=2"]);
  });

  it("cost a watcher that does not read a bounded queue, and it is told", async () => {
    const { runtime } = await runMachine([], { ...fast, providers: [SOURCES] });
    const stream = runtime.data.watch({ sources: ["p/busy/count", "p/d/int64"], capacity: 2 });
    await expect.poll(() => runtime.state.signal("p/busy", "count")?.value).toBeGreaterThan(50);
    await runtime.stop();
    const sources = [];
    for await (const { source } of stream) sources.push(source);
    // The steady signal's only sample is the oldest, and is kept.
    expect(sources).toEqual(["runtime/gap", "p/d/int64", ...Array(3).fill("p/busy/count")]);
  });
});
