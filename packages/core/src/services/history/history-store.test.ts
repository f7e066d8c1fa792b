import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { VirtualClock } from "../../base/virtual-clock.js";
import { samplesOf } from "../recording/writer-messages.js";
import { bucketAt } from "./buckets.js";
import { Grid } from "./grid.js";
import { HistoryFeed } from "./history-feed.js";
import { HistoryStore } from "./history-store.js";
import { OPCODES, recordsIn } from "./records.js";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const T0 = Date.UTC(2026, 4, 1);

function newFile() {
  const folder = mkdtempSync(join(tmpdir(), "history-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "history.mcap");
}

async function opened(file: string, start: number, settings = {}) {
  const notices = [];
  const store = new HistoryStore(
    {
      file,
      keepMs: 14 * DAY,
      maxTotalBytes: 2 ** 30,
      runtimeName: "",
      sdkVersion: "0",
      ...settings,
    },
    (notice) => notices.push(notice.message ?? notice.problem),
  );
  await store.open();
  store.skip({ cause: "not_running", until: start, missed: 0 });
  const put = (source: string, time: number, value: number, quality = "OK") => {
    store.units.set(source, "");
    store.add({ source, time, type: "double", value, quality });
  };
  const ask = (from: number, to: number, points: number, source = "a") => {
    const question = { sources: [source], from, to, points, includesEnd: false };
    const steps = store.answer(question);
    let step = steps.next();
    while (!step.done) step = steps.next();
    const grid = new Grid(question);
    return Array.from({ length: grid.count }, (_, index) => bucketAt(grid, step.value, 0, index));
  };
  return { store, notices, put, ask };
}

function seeded(seed: number) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** From a list of `[time, value]`, in which NaN stands for none. */
function bruteForce(changes: number[][], from: number, to: number) {
  let [min, max, sum, known] = [Infinity, -Infinity, 0, 0];
  for (const [index, [time, value]] of changes.entries()) {
    if (time >= to) break;
    const ms = Math.min(changes[index + 1]?.[0] ?? Infinity, to) - Math.max(time, from);
    if (Number.isNaN(value) || (ms <= 0 && time < from)) continue;
    [min, max] = [Math.min(min, value), Math.max(max, value)];
    [sum, known] = [sum + value * ms, known + ms];
  }
  if (min > max) return { min: undefined, mean: undefined, max: undefined, gap: true, coverage: 0 };
  const mean = known > 0 ? expect.closeTo(sum / known, 7) : expect.any(Number);
  return {
    min,
    max,
    mean,
    gap: known < to - from,
    coverage: expect.closeTo(known / (to - from), 12),
  };
}

describe("the answer", () => {
  it.each([1, 2, 3])(
    "equals a brute-force one, through restarts and kills (seed %i)",
    async (seed) => {
      const random = seeded(seed * 7919);
      const below = (limit: number) => Math.floor(random() * limit);
      const file = newFile();
      const changes = { a: [], b: [], steady: [] };
      let time = T0 + below(DAY);
      const start = time;
      let history;
      for (const ending of ["close", "kill", "close", "open"]) {
        history = await opened(file, time, { maxTotalBytes: 600_000 });
        const put = (source, value, quality = "OK") => {
          history.put(source, time, value, quality);
          changes[source].push([time, quality === "OK" && Number.isFinite(value) ? value : NaN]);
        };
        put("steady", 7.1);
        for (let burst = 0; burst < 12; burst++) {
          const pace = [3, 100, 1500, 40_000][below(4)];
          for (let count = below(300); count > 0; count--) {
            // Some fall on the very edge of a summary or a part.
            time += random() < 0.03 ? 10_000 - (time % 10_000) : below(pace);
            const value = random() < 0.01 ? Infinity : random() * 200 - 100;
            put(random() < 0.8 ? "a" : "b", value, random() < 0.02 ? "STALE" : "OK");
            if (random() < 0.05) history.store.flush();
          }
        }
        history.store.advance((time += 1 + below(5000)));
        history.store.flush();
        for (const list of Object.values(changes)) list.push([time, NaN]);
        if (ending === "close") history.store.close();
        if (ending !== "open") time += below(HOUR);
      }
      expect(readdirSync(dirname(file)).length).toBeGreaterThan(4);

      for (let round = 0; round < 60; round++) {
        const source = ["a", "a", "b", "steady"][below(4)];
        const span = Math.ceil((time - start) ** (0.3 + 0.75 * random()));
        const from = changes.a[below(changes.a.length)][0] - below(span);
        const points = 1 + below(40);
        const buckets = history.ask(from, from + span, points, source);
        expect(buckets.length).toBeLessThanOrEqual(points);
        expect(buckets[0].time).toBe(from);
        expect(buckets).toEqual(
          buckets.map(({ time }, index) => ({
            time,
            ...bruteForce(changes[source], time, buckets[index + 1]?.time ?? from + span),
          })),
        );
      }
    },
  );

  it("shows a spike of one sample at every zoom, and a steady signal without a gap", async () => {
    const { store, put, ask } = await opened(newFile(), T0);
    const spike = T0 + 3 * DAY + 12_345;
    put("a", T0, 7.1);
    put("a", spike, 99);
    put("a", spike, 7.1);
    store.advance(T0 + 7 * DAY);
    for (let half = 1; half < 3 * DAY; half *= 3) {
      const buckets = ask(spike - half, spike + half, 20);
      expect(buckets.filter(({ max }) => max === 99)).toHaveLength(1);
      for (const bucket of buckets) expect(bucket).toMatchObject({ min: 7.1, gap: false });
    }
  });

  it("has both passes through a time that came twice, and hides no gap of either", async () => {
    const { store, put, ask } = await opened(newFile(), T0);
    put("a", T0, 1);
    store.advance(T0 + 2 * MINUTE);
    store.skip({ cause: "clock_set", until: T0 + MINUTE, missed: 0 });
    put("a", T0 + MINUTE, 3);
    put("a", T0 + 2 * MINUTE, 3, "FAULT");
    store.advance(T0 + 3 * MINUTE);
    expect(ask(T0, T0 + 3 * MINUTE, 3)).toMatchObject([
      { mean: 1, gap: false },
      { min: 1, mean: 2, max: 3, gap: false, coverage: 1 },
      { mean: undefined, gap: true },
    ]);
    expect(ask(T0, T0 + 3 * MINUTE, 1)).toMatchObject([{ gap: true }]);
  });
});

describe("a part", () => {
  async function tenMinutes() {
    const file = newFile();
    const { store, put, ask } = await opened(file, T0);
    for (let second = 0; second < 600; second++) {
      put("a", T0 + 1000 * second, second);
      if (second % 60 === 59) store.flush();
    }
    store.advance(T0 + 10 * MINUTE);
    const whole = ask(T0, T0 + 10 * MINUTE, 10);
    store.close();
    const reread = async (points: number) => {
      const again = await opened(file, T0 + HOUR);
      return { ...again, buckets: again.ask(T0, T0 + 10 * MINUTE, points) };
    };
    return { file, whole, reread };
  }

  function damage(file: string, isMeant: (opcode: number) => boolean) {
    const bytes = readFileSync(file);
    for (const { opcode, at, length } of recordsIn(bytes, 8))
      if (isMeant(opcode)) bytes[at + length - 3] ^= 0x55;
    writeFileSync(file, bytes);
  }

  it("that was cut anywhere gives what came before, and a gap", async () => {
    for (const share of [0.2, 0.4, 0.6]) {
      const { file, whole, reread } = await tenMinutes();
      truncateSync(file, Math.floor(statSync(file).size * share));
      const { buckets } = await reread(10);
      const good = buckets.findIndex(({ gap }) => gap);
      expect(good).toBeGreaterThanOrEqual(0);
      expect(buckets.slice(0, good)).toEqual(whole.slice(0, good));
      expect(buckets.slice(good + 1).filter(({ coverage }) => coverage > 0)).toEqual([]);
      expect(buckets[0].min).toBe(0);
    }
  });

  it("with damaged summaries and directory is answered from its samples", async () => {
    const { file, whole, reread } = await tenMinutes();
    damage(file, (opcode) => opcode === OPCODES.summary || opcode === OPCODES.directory);
    expect((await reread(10)).buckets).toEqual(
      whole.map((bucket) => ({ ...bucket, mean: expect.closeTo(bucket.mean, 9) })),
    );
  });

  it("with damaged samples is a gap, and is named in the log", async () => {
    const { file, reread } = await tenMinutes();
    damage(file, (opcode) => opcode === 6);
    const { buckets, notices } = await reread(600);
    expect(buckets.filter(({ gap }) => !gap)).toEqual([]);
    expect(notices).toEqual([expect.stringMatching(/history\.1\.mcap is damaged/)]);
  });

  it("that is deleted while it is written is a gap, and a new one begins", async () => {
    const file = newFile();
    const { store, put, ask, notices } = await opened(file, T0);
    put("a", T0, 1);
    store.advance(T0 + MINUTE);
    rmSync(file);
    store.flush();
    store.advance(T0 + 2 * MINUTE);
    expect(ask(T0, T0 + 2 * MINUTE, 2)).toMatchObject([{ coverage: 0 }, { mean: 1, gap: false }]);
    expect(notices.join()).toMatch(/cannot be kept: it was deleted.*has resumed/);
  });
});

describe("retention", () => {
  it("deletes what is older than keep_days, logs each, and leaves all that is not its own", async () => {
    const file = newFile();
    const beside = (number: number) => file.replace(".mcap", `.${number}.mcap`);
    const first = await opened(file, T0, { keepMs: DAY });
    first.put("a", T0, 1);
    for (let hour = 1; hour <= 12; hour++) first.store.advance(T0 + hour * HOUR);
    first.store.close();
    copyFileSync(beside(1), beside(50));
    writeFileSync(beside(51), "notes");
    const newer = readFileSync(beside(2), "latin1").replace(
      "history_version\x01\0\0\x001",
      "history_version\x01\0\0\x002",
    );
    writeFileSync(beside(2), newer, "latin1");

    const { ask, notices } = await opened(file, T0 + 33 * HOUR, { keepMs: DAY });
    expect(notices).toEqual([
      expect.stringMatching(/^2 recording\(s\) .* never deleted/),
      ...[1, 3].map((n) => `deleted ${beside(n)}, which is older than history.keep_days`),
    ]);
    expect(readdirSync(dirname(file)).sort().join()).toBe(
      "history.2.mcap,history.4.mcap,history.5.mcap,history.50.mcap,history.51.mcap,history.mcap",
    );
    expect(ask(T0, T0 + 12 * HOUR, 4).map(({ mean }) => mean)).toEqual([
      undefined,
      undefined,
      undefined,
      1,
    ]);
  });

  it("deletes nothing for a clock that is set far ahead and then put right", async () => {
    const { store, put, ask } = await opened(newFile(), T0);
    put("a", T0, 1);
    store.advance(T0 + MINUTE);
    store.skip({ cause: "clock_set", until: T0 + 900 * DAY, missed: 0 });
    store.skip({ cause: "clock_set", until: T0 + 2 * MINUTE, missed: 0 });
    expect(ask(T0, T0 + MINUTE, 1)).toMatchObject([{ mean: 1, gap: false }]);
  });

  it("keeps the newest data within the cap on size", async () => {
    const [file, random, maxTotalBytes] = [newFile(), seeded(1), 100_000];
    const { put, ask, notices } = await opened(file, T0, { maxTotalBytes });
    for (let second = 0; second <= 20_000; second++) put("a", T0 + 1000 * second, random());
    const buckets = ask(T0, T0 + 20_000_000, 50);
    const folder = dirname(file);
    const bytes = readdirSync(folder).reduce(
      (sum, name) => sum + statSync(join(folder, name)).size,
      0,
    );
    expect(bytes).toBeLessThanOrEqual(maxTotalBytes);
    expect(bytes).toBeGreaterThan(maxTotalBytes / 2);
    expect([buckets[0].coverage, buckets.at(-1).coverage]).toEqual([0, 1]);
    expect(notices[0]).toMatch(/^deleted .*history\.1\.mcap, .*history\.max_total_mb$/);
  });
});

it("what a slow disk costs is a gap, after which the latest values hold", async () => {
  const { store, ask } = await opened(newFile(), T0);
  const clock = new VirtualClock({ epochMs: T0 });
  store.units.set("p/d/a", "");
  const post = (message) => {
    if (message.type === "skip") return store.skip(message.skip, samplesOf(message.latest));
    for (const sample of samplesOf(message.batch)) store.add(sample);
    store.advance(message.time);
  };
  const feed = new HistoryFeed({
    clock,
    registry: { find() {} },
    maxSilenceMs: HOUR,
    post,
    maxWaitingSamples: 2,
  });
  for (let second = 0; second < 6; second++) {
    const reading = { signalId: "a", type: "double", value: second, quality: "OK" };
    if (second < 4) feed.take({ type: "state_update", handle: "p/d", reading });
    await clock.advance(1000);
    feed.now();
    feed.send();
    if (second === 3) feed.noteTaken(2);
  }
  expect(feed.dropped).toBe(2);
  expect(ask(T0, T0 + 6000, 6, "p/d/a").map(({ mean }) => mean)).toEqual([
    0,
    1,
    undefined,
    undefined,
    3,
    3,
  ]);
});
