// Loaded into a `bowler` process with `--import`, to say what that process uses.
import { writeSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { isMainThread } from "node:worker_threads";

export type Question = "usage" | "watch pauses" | "collect";

export interface Usage {
  readonly atMs: number;
  readonly cpuMs: number;
  readonly rssMb: number;
  readonly heapMb: number;
  /** The longest pause of the event loop since "watch pauses". */
  readonly pauseMs: number;
}

const MB = 1024 * 1024;
const delay = monitorEventLoopDelay({ resolution: 1 });

function answer(question: Question): void {
  if (question === "watch pauses") delay.enable();
  if (question === "collect") globalThis.gc?.();
  const { user, system } = process.cpuUsage();
  const { rss, heapUsed } = process.memoryUsage();
  process.send?.({
    atMs: performance.now(),
    cpuMs: (user + system) / 1000,
    rssMb: rss / MB,
    heapMb: heapUsed / MB,
    pauseMs: delay.max / 1e6,
  } satisfies Usage);
}

if (isMainThread) {
  process.on("message", answer);
  process.channel?.unref();
  process.on("exit", () => writeSync(2, `Peak MB: ${process.resourceUsage().maxRSS / 1024}\n`));
}
