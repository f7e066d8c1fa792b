// A week of 100 signals at 1 Hz. The runtime's own store writes it, as fast as it can, since a
// provider would take far longer to send it. A real runtime then answers over HTTP.
import { readdirSync, statSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HistoryStore } from "../../packages/core/src/services/history/history-store.js";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import { sensors } from "./programs.js";
import { withMachine } from "./served-machine.js";

const SIGNALS = 100;
const SECONDS = 7 * 86_400;
const RUNS = 5;
const MB = 1024 * 1024;

interface Reply {
  readonly series: readonly { readonly buckets: readonly { max: number; gap: boolean }[] }[];
}

/** Each signal has one spike of 1,000 in the middle of the week. */
async function writeWeek(file: string, start: number): Promise<void> {
  const settings = { file, keepMs: 14 * 86_400_000, maxTotalBytes: 4096 * MB };
  const store = new HistoryStore({ ...settings, runtimeName: "", sdkVersion: "" }, console.error);
  await store.open();
  store.skip({ cause: "not_running", until: start, missed: 0 });
  const names = Array.from({ length: SIGNALS }, (_, number) => `lab/rack/s${number}`);
  for (let second = 0; second < SECONDS; second++) {
    const time = start + 1000 * second;
    for (const source of names) {
      const value = second === SECONDS / 2 ? 1000 : 20 + Math.random();
      store.add({ source, time, type: "double", value, quality: "OK" });
    }
    store.flush();
  }
  store.advance(start + 1000 * SECONDS);
  store.close();
}

export const history: Benchmark = {
  name: "history",
  onDemand: true,
  async run() {
    const dataDir = await mkdtemp(join(tmpdir(), "bowler-history-"));
    try {
      const end = Date.now();
      const start = end - 1000 * SECONDS;
      const folder = join(dataDir, "history");
      await writeWeek(join(folder, "history.mcap"), start);
      const bytes = readdirSync(folder).reduce(
        (sum, name) => sum + statSync(join(folder, name)).size,
        0,
      );
      const size = {
        measure: "History, a week of 100 signals on disk",
        value: bytes / MB,
        unit: "MB",
      };
      return [size, ...(await askAbout(dataDir, start, end))];
    } finally {
      await rm(dataDir, { recursive: true });
    }
  },
};

function askAbout(dataDir: string, start: number, end: number): Promise<Figure[]> {
  const config = { providers: [sensors("p", 1)], runtime: { data_dir: dataDir }, history: {} };
  return withMachine(config, async ({ port, ask }) => {
    const middle = (start + end) / 2;
    const timed = async (
      what: string,
      source: string,
      spanMs: number,
      points: number,
    ): Promise<Figure> => {
      const query = `source=${source}&from=${middle - spanMs / 2}&to=${middle + spanMs / 2}&points=${points}`;
      const times: number[] = [];
      for (let run = 0; run < RUNS; run++) {
        const began = performance.now();
        const text = await (await fetch(`http://127.0.0.1:${port}/v0/history?${query}`)).text();
        times.push(performance.now() - began);
        for (const { buckets } of (JSON.parse(text) as Reply).series) {
          if (buckets.some(({ gap }) => gap) || !buckets.some(({ max }) => max === 1000))
            throw new Error(`a wrong answer to ${query}`);
        }
      }
      const measure = `History, ${what}, ${points} points, slowest of ${RUNS}`;
      return { measure, value: percentile(times, 1), unit: "ms", target: { atMost: 1000 } };
    };
    const memory = async (when: string): Promise<Figure> => ({
      measure: `History, the runtime's memory ${when}`,
      value: (await ask("usage")).rssMb,
      unit: "MB",
    });
    await ask("watch pauses");
    return [
      await memory("at the start"),
      await timed("a week of one signal", "lab/rack/s7", end - start, 1000),
      await timed("an hour of all 100", "lab/*", 3_600_000, 1000),
      await memory("after the hours"),
      await timed("a day of all 100", "lab/*", 86_400_000, 1000),
      await timed("a week of all 100", "lab/*", end - start, 1000),
      await memory("after the weeks"),
      {
        measure: "History, longest event-loop pause",
        value: (await ask("usage")).pauseMs,
        unit: "ms",
      },
    ];
  });
}
