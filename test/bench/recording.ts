import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { readRecording, type RuntimeConfigInput } from "bowler-sdk";
import type { Benchmark, Figure } from "./benchmark.js";
import { cards } from "./programs.js";
import { PROBED, type ServedMachine, withMachine } from "./served-machine.js";

const FILE = "run.mcap";
/** 5,100 changing values at 10 Hz, a little over the target so that a late poll does not decide. */
const MACHINE: RuntimeConfigInput = {
  providers: [cards("p", 102, 50)],
  polling: { interval_ms: 100 },
  recording: { file: FILE },
};
const SHORT_MS = 4000;

/** Each thermometer counts its reads, so the file itself shows what is missing. */
async function audit(file: string): Promise<{ perSecond: number; missing: number }> {
  const last = new Map<string, number>();
  let [count, missing, start, end] = [0, 0, 0, 0];
  for await (const { source, value, time } of readRecording(file, { sources: ["*_temp"] })) {
    const reads = Math.floor(value as number);
    const before = last.get(source);
    last.set(source, reads);
    if (before === undefined) continue;
    missing += Math.max(0, reads - before - 1);
    count++;
    start ||= time;
    end = time;
  }
  return { perSecond: (1000 * count) / (end - start), missing };
}

async function exported(file: string): Promise<{ fileMb: number; peakMb: number }> {
  const args = [...PROBED, "log", "export", file, "--format", "csv", "-o", devNull];
  const { stderr } = await promisify(execFile)(process.execPath, args);
  const peakMb = Number(/Peak MB: (\S+)/.exec(stderr)?.[1]);
  return { fileMb: statSync(file).size / 1024 / 1024, peakMb };
}

async function record(
  { ask, stop, folder }: ServedMachine,
  forMs: number,
): Promise<[string, number]> {
  await sleep(SHORT_MS);
  await ask("watch pauses");
  await sleep(forMs - SHORT_MS);
  const { pauseMs } = await ask("usage");
  await stop();
  return [join(folder, FILE), pauseMs];
}

export const recording: Benchmark = {
  name: "recording",
  async run() {
    const short = await withMachine(MACHINE, async (machine) =>
      exported((await record(machine, SHORT_MS))[0]),
    );
    return withMachine(MACHINE, async (machine): Promise<Figure[]> => {
      const [file, pauseMs] = await record(machine, 11 * SHORT_MS);
      const { perSecond, missing } = await audit(file);
      const long = await exported(file);
      return [
        { measure: "Recording", value: perSecond, unit: "values/s", target: { atLeast: 50_000 } },
        { measure: "Recording, dropped", value: missing, unit: "values", target: { atMost: 0 } },
        {
          measure: "Recording, longest event-loop pause",
          value: pauseMs,
          unit: "ms",
          target: { atMost: 15 },
        },
        ...[short, long].map(({ fileMb, peakMb }) => ({
          measure: `Export of ${fileMb.toFixed(1)} MB to CSV, peak memory`,
          value: peakMb,
          unit: "MB",
        })),
      ];
    });
  },
};
