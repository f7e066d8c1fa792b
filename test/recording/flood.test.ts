// More image bytes than a disk takes.
import { execFileSync } from "node:child_process";
import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { describeRecording, exportRecording } from "bowler-sdk";
import { expect, it, vi } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { SOURCES, valuesIn } from "./support.js";

// Recordings are read at a low priority, so a busy machine takes ten times as long over these large ones.
const READING_MS = 240_000;
vi.setConfig({ testTimeout: READING_MS });

/** Frames of 1 MB, each with its number in front. */
function camera() {
  const code = `
    import { randomBytes } from "node:crypto";
    import { defineDevice, serveStdio } from "bowler-sdk/adpp";
    const frame = randomBytes(1e6);
    let count = 0;
    const read = () => (frame.writeUInt32LE(++count), frame);
    const signals = { frame: { type: "bytes", read } };
    serveStdio({ name: "cam", version: "1", devices: [defineDevice({ id: "c", type: "x.c", signals })] });`;
  const args = [
    "--input-type=module",
    "-e",
    code.replace("bowler-sdk/adpp", join(repoRoot, "dist/adpp.js")),
  ];
  return { id: "cam", command: process.execPath, args, poll_interval_ms: 2 };
}

/** 200 texts that change at each read, each too small to count as a large value. */
function chatterer() {
  const code = `
    import { defineDevice, serveStdio } from "${join(repoRoot, "dist/adpp.js")}";
    let count = 0;
    const signal = { type: "string", read: () => String(++count).padEnd(3800) };
    const signals = Object.fromEntries(Array.from({ length: 200 }, (_, n) => ["s" + n, signal]));
    serveStdio({ name: "chat", version: "1", devices: [defineDevice({ id: "c", type: "x.c", signals })] });`;
  return { ...camera(), id: "chat", args: ["--input-type=module", "-e", code] };
}

describeWith([program("mkfifo", "coreutils")], "a disk that is too slow", () => {
  it("costs frames, but no reading, call or stop, and the file counts them", async () => {
    const [pipe, file] = ["pipe", "run.mcap"].map((name) => join(tempFolder(), name));
    execFileSync("mkfifo", [pipe]);
    const disk = createReadStream(pipe);
    const { runtime, eventsOf } = await runMachine([], {
      providers: [camera(), SOURCES],
    });
    const recording = await runtime.data.record(pipe);
    await expect.poll(() => recording.dropped).toBeGreaterThan(3);
    await runtime.call("p/d", "put", { double: 7 });
    await runtime.emergencyStop({ reason: "jam" });
    await expect.poll(() => eventsOf("recording_change")).toMatchObject([{ failing: true }]);
    await Promise.all([runtime.stop(), pipeline(disk, createWriteStream(file))]);

    const { dropped, faults, sources } = await describeRecording(file);
    expect([dropped, faults]).toEqual([recording.dropped, []]);
    const counts = Object.fromEntries(sources.map(({ name, count }) => [name, count]));
    expect(counts).toMatchObject({ "events/emergency_stop": 1, "events/safe_state": 2 });
    expect(await valuesIn(file, "p/d/double")).toContain(7);
  });

  it("that costs readings leaves a wide export empty, until the steady values are stated again", async () => {
    const [pipe, file] = ["pipe", "run.mcap"].map((name) => join(tempFolder(), name));
    execFileSync("mkfifo", [pipe]);
    const disk = createReadStream(pipe);
    const providers = [camera(), chatterer(), { ...SOURCES, poll_interval_ms: 1e9 }];
    const { runtime } = await runMachine([], { providers });
    await runtime.call("p/d", "put", { double: 7 });
    const recording = await runtime.data.record(pipe);
    await expect.poll(() => recording.dropped).toBeGreaterThan(3000);
    await Promise.all(["cam", "chat"].map((id) => runtime.removeProvider(id)));
    const copied = pipeline(disk, createWriteStream(file));
    const cells = async () => {
      let text = "";
      const options = { format: "csv", everyMs: 5, sources: ["p/d/double"] } as const;
      for await (const piece of exportRecording(file, options)) text += piece;
      return Array.from(text.matchAll(/Z,(.*)\r/g), ([, cell]) => cell || "-").join("");
    };
    // Each call is a later sample, and so a later row.
    await expect
      .poll(() => runtime.call("p/d", "put", {}).then(cells), { timeout: READING_MS })
      .toMatch(/7-+7+$/);
    await Promise.all([runtime.stop(), copied]);
  });
});
