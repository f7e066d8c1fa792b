// A runtime that is killed cannot end its processes, so the next one in its data folder does.
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "../base/log.js";
import { killQuietly, machineMark } from "../base/platform/managed-process.js";
import { HAS_PROC, isSameProcess, processesMarked } from "../base/platform/process-table.js";
import type { NamedProcess } from "../base/platform/process-table.js";

const LOOK_EVERY_MS = 25;
const KILL_WAIT_MS = 500;

/** A provider may still be making its devices safe, so each has `graceMs` to end by itself. */
export async function endOrphans(dataDir: string, graceMs: number, log: Log): Promise<void> {
  const cause = "the last runtime in this data folder did not shut down";
  if (!HAS_PROC) {
    log.warn(`${cause}, so processes that its providers started may still run`);
    return;
  }
  const orphans = await survivors(await processesMarked(machineMark(dataDir)), graceMs);
  for (const { pid } of orphans) killQuietly(pid);
  const stuck = await survivors(orphans, KILL_WAIT_MS);
  for (const orphan of orphans) {
    const outcome = stuck.includes(orphan) ? "it could not be ended" : "it has now been ended";
    log.warn(`${cause}, and left process ${orphan.pid} (${orphan.name}) running; ${outcome}`);
  }
}

async function survivors(given: NamedProcess[], waitMs: number): Promise<NamedProcess[]> {
  const deadline = performance.now() + waitMs;
  for (;;) {
    const isAlive = await Promise.all(given.map(isSameProcess));
    const alive = given.filter((_, index) => isAlive[index]);
    if (alive.length === 0 || performance.now() >= deadline) return alive;
    await sleep(LOOK_EVERY_MS);
  }
}
