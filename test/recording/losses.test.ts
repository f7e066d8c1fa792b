// Whatever a recording lacks, it says so.
import { copyFileSync, existsSync, readdirSync, renameSync } from "node:fs";
import { rmSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeRecording, exportRecording } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { runApp } from "../support/app.js";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { recorded, samplesIn, SOURCES, valuesIn } from "./support.js";

const fast = { polling: { interval_ms: 1 } };
const small = (max_total_mb: number) => ({
  ...fast,
  recording: { max_file_mb: 0.02, max_total_mb },
});
const beside = (file: string, name: string) => join(dirname(file), name);
const untilThere = (file: string) => expect.poll(() => existsSync(file)).toBe(true);

const clockAhead = (skew: () => number) => ({
  now: () => performance.now(),
  wall: () => Date.now() + skew(),
  setTimer: (ms, expire) => clearTimeout.bind(undefined, setTimeout(expire, ms)),
});

async function logged(config = {}, options = {}) {
  const lines: string[] = [];
  const log = ({ message }) => void lines.push(message);
  return {
    lines,
    ...(await runMachine([], { providers: [SOURCES], ...config }, { log, ...options })),
  };
}

describe("retention", () => {
  it("keeps the part that was just finished, and logs each deletion", async () => {
    const file = join(tempFolder(), "run.mcap");
    const { runtime, lines } = await logged(small(0.04), { record: file });
    // Each listing falls somewhere between two rotations, and most find the finished part.
    const kept = new Set<string>();
    await expect
      .poll(() => (readdirSync(dirname(file)).forEach((name) => kept.add(name)), kept.size), {
        interval: 5,
      })
      .toBeGreaterThan(3);
    await runtime.stop();
    const { files, bytes, missingParts, faults } = await describeRecording(file);
    expect(faults).toEqual([]);
    expect(bytes).toBeGreaterThan(0.01 * 2 ** 20);
    expect(lines.filter((line) => line.startsWith("deleted "))).toHaveLength(missingParts);
    expect(missingParts).toBeGreaterThan(0);
    const warnings = [];
    await samplesIn(file, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([`${missingParts} part(s) before ${files[0]} are gone`]);
  });

  it("deletes an earlier start's parts, but no copy and no recording of another name", async () => {
    const first = await recorded(small(1));
    await untilThere(beside(first.file, "run.1.mcap"));
    await first.runtime.stop();
    const [copy, other, old] = [100, 101, 102].map((n) => beside(first.file, `run.${n}.mcap`));
    copyFileSync(beside(first.file, "run.1.mcap"), copy);
    copyFileSync(join(import.meta.dirname, "format-1.mcap"), old);
    await (await recorded({}, other)).runtime.stop();
    expect((await describeRecording(first.file)).files).not.toContain(copy);

    const { runtime, lines } = await logged(small(0.04), { record: first.file });
    await expect.poll(() => lines.join()).toContain("run.104.mcap, the oldest part");
    await runtime.stop();
    const names = ["run.1.mcap", "run.2.mcap"].map((name) => beside(first.file, name));
    expect([...names, copy, other, old].map(existsSync)).toEqual([false, false, true, true, true]);
    expect(lines).toContainEqual(expect.stringMatching(/^3 recording\(s\) .* never deleted/));
  });

  it("takes the oldest data of all runs, only as the cap needs, and says so in that run", async () => {
    const { runtime } = await logged(small(0.15));
    const { runs } = runtime;
    const first = await runs.open();
    await untilThere(beside(first.recording, "recording.3.mcap"));
    await runs.close(first.id);
    const mine = beside(first.recording, "recording.2026.mcap");
    copyFileSync(first.recording, mine);
    expect((await runs.get(first.id)).data).toEqual({
      isWhole: true,
      dropped: 0,
      deletedBytes: 0,
      interruptions: 0,
    });

    const size = (await describeRecording(first.recording)).bytes;
    const second = await runs.open();
    await expect.poll(() => runs.current.data.deletedBytes).toBeGreaterThan(0);
    await runs.close(second.id);
    expect((await runs.get(first.id)).data).toMatchObject({ isWhole: false, deletedBytes: size });
    expect(readdirSync(dirname(mine)).filter((name) => name.endsWith(".mcap"))).toEqual([
      "recording.2026.mcap",
    ]);
    for (const { id } of [first, second]) {
      const notes = await runs.events(id);
      expect(notes.map(({ sequence }) => sequence)).toEqual(notes.map((_, at) => at + 1));
      const deletions = notes.filter(({ type }) => type === "data_deleted");
      expect(deletions.length).toBeGreaterThan(0);
    }
  });
});

describe("a file that goes away while it is written", () => {
  it.each([
    ["deleted", (file) => rmSync(file)],
    ["deleted with its folder", (file) => rmSync(dirname(file), { recursive: true })],
    ["emptied", (file) => truncateSync(file)],
  ])("is begun anew when %s, with the loss in it", async (_, spoil) => {
    const { runtime, file, eventsOf } = await recorded();
    await runtime.call("p/d", "put", { double: 7 });
    await expect.poll(() => valuesIn(file, "p/d/double")).toContain(7);
    spoil(file);
    await expect
      .poll(() => eventsOf("recording_change").map(({ failing }) => failing))
      .toEqual([true, false]);
    await runtime.stop();
    expect(await valuesIn(file, "p/d/double")).toContain(7);
    expect(await describeRecording(file)).toMatchObject({
      missingParts: 1,
      dropped: expect.toSatisfy((n) => n > 10),
    });
  });

  it("is finished where it lies when moved", async () => {
    const file = join(tempFolder(), "run.mcap");
    const { runtime, lines } = await logged({}, { record: file });
    await runtime.call("p/d", "put", { double: 7 });
    renameSync(file, beside(file, "moved.mcap"));
    await expect.poll(() => lines.join()).toContain("was moved");
    await runtime.stop();
    for (const one of [file, beside(file, "moved.mcap")]) {
      expect((await describeRecording(one)).faults).toEqual([]);
      expect(await valuesIn(one, "p/d/double")).toContain(7);
    }
  });
});

it.each([
  ["missing", (file) => rmSync(file)],
  ["empty", (file) => truncateSync(file)],
  ["cut in its head", (file) => truncateSync(file, 40)],
  ["all zeros", (file) => writeFileSync(file, Buffer.alloc(4096))],
])(
  "a series whose newest part is %s is read by its name, and recorded to again",
  async (_, spoil) => {
    const { runtime, file } = await recorded(small(1));
    await untilThere(beside(file, "run.2.mcap"));
    await runtime.stop();
    const { files } = await describeRecording(file);
    spoil(file);
    expect(await describeRecording(file)).toMatchObject({
      files: files.slice(0, -1),
      faults: [expect.stringContaining(`the recording ends with ${files.at(-2)}`)],
    });
    await (await recorded({}, file)).runtime.stop();
    expect(await describeRecording(file)).toMatchObject({ files: [file], faults: [] });
  },
);

describe("after the computer's clock has jumped", () => {
  const HOURS = 8 * 3600e3;
  it.each([HOURS, -HOURS])(
    "by %i ms, new recordings and all exports have its time",
    async (step) => {
      let skew = 0;
      const clock = clockAhead(() => skew);
      const file = join(tempFolder(), "run.mcap");
      const { runtime } = await logged({}, { clock, record: file });
      skew = step;
      const run = await runtime.runs.open();
      await runtime.call("p/d", "put", { double: 7 });
      await runtime.stop();
      const near = (time: number) => expect.toSatisfy((found) => Math.abs(found - time) < 600e3);
      expect((await describeRecording(run.recording)).start).toEqual(near(run.startedAt));

      const sources = ["p/d/double"];
      expect((await samplesIn(file, { sources })).at(-1).time).toEqual(near(Date.now()));
      expect(await valuesIn(file, "runtime/clock")).toEqual([near(step)]);
      let text = "";
      for await (const piece of exportRecording(file, { format: "jsonl", sources })) text += piece;
      expect(Date.parse(JSON.parse(text.trim().split("\n").at(-1)).time)).toEqual(
        near(run.startedAt),
      );
    },
  );
});

it("a window begins with the values then in force, and no earlier event", async () => {
  const { runtime, file } = await recorded(fast);
  await runtime.call("p/d", "put", { double: 6.8 });
  const count = () => runtime.state.signal("p/busy", "count").value;
  await expect.poll(count).toBeGreaterThan(count() + 20n);
  await runtime.stop();
  const [call] = await samplesIn(file, { sources: ["events/call"] });
  const [, set] = await samplesIn(file, { sources: ["p/d/double"] });
  const from = new Date(Math.max(call.time, set.time) + 2);
  const samples = await samplesIn(file, { sources: ["p/d/double", "events/call"], from, to: from });
  expect(samples).toMatchObject([{ value: 6.8, quality: "OK", time: from.getTime() }]);
  expect(await samplesIn(file, { from: new Date(Date.now() + 60_000) })).toEqual([]);
});

it("an abandoned run ends at its last data, and is not whole", async () => {
  const dataDir = tempFolder();
  const app = await runApp({ ...fast, providers: [SOURCES], runtime: { data_dir: dataDir } });
  const { id, recording } = await app.run("runtime.runs.open()");
  await expect
    .poll(async () => (await valuesIn(recording, "p/busy/count")).length)
    .toBeGreaterThan(50);
  process.kill(app.pid, "SIGKILL");
  await app.exited;
  const clock = clockAhead(() => 86_400e3);
  const { runtime } = await runMachine([], {}, { dataDir, clock });
  expect(await runtime.runs.get(id)).toMatchObject({
    closeReason: "abandoned",
    endedAt: (await describeRecording(recording)).end,
    data: { isWhole: false, interruptions: 1 },
  });
});
