// A thread of a script's process, for what must work while the script spins: ending with the
// runtime, and the limit on memory outside the JavaScript heap.
import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { BEAT_MS, OUT_OF_MEMORY } from "../services/scripts/messages.js";

/** What Node itself takes. */
const OVERHEAD_MB = 128;
const IS_WINDOWS = process.platform === "win32";
const { runtimePid, memoryMb } = workerData as { runtimePid: number; memoryMb: number };

function isOrphan(): boolean {
  if (!IS_WINDOWS) return process.ppid !== runtimePid;
  try {
    return !process.kill(runtimePid, 0);
  } catch {
    return true;
  }
}

setInterval(() => {
  const isFull = process.memoryUsage.rss() > (memoryMb + OVERHEAD_MB) * 2 ** 20;
  if (!isFull && !isOrphan()) return;
  try {
    if (isFull) writeSync(2, `${OUT_OF_MEMORY}\n`);
  } finally {
    // This process leads a group, which holds whatever the script started.
    process.kill(IS_WINDOWS ? process.pid : -process.pid, "SIGKILL");
  }
}, BEAT_MS);
