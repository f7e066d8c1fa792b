// A mark is a file name that identifies the process that made it, so it is void once that ends.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, PluginError } from "../errors.js";

const TURN_TIMEOUT_MS = 60_000;
const START_TIME_FIELD = 19;

/** Tells a process from a later one with the same id. Only Linux says enough for that. */
function startStampOf(pid: number): string {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const boot = readFileSync("/proc/sys/kernel/random/boot_id", "utf8").slice(0, 8);
    return fields[0] === "Z" ? "ended" : `${boot}${fields[START_TIME_FIELD] ?? ""}`;
  } catch {
    return "0";
  }
}

export function newMark(): string {
  return `${process.pid}-${startStampOf(process.pid)}-${randomUUID().slice(0, 8)}`;
}

export function pidOf(mark: string): number {
  return Number.parseInt(mark, 10);
}

function isLive(mark: string): boolean {
  const pid = pidOf(mark);
  if (!(pid > 0)) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  const stamp = startStampOf(pid);
  return stamp === "0" || stamp === mark.split("-")[1];
}

/** The names in a folder that may not exist. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return [];
    throw error;
  });
}

/** The marks of running processes in `folder`. Those of dead ones are removed. */
export async function liveMarks(folder: string): Promise<string[]> {
  const live: string[] = [];
  for (const mark of await namesIn(folder)) {
    if (isLive(mark)) live.push(mark);
    else await rm(join(folder, mark), { recursive: true, force: true });
  }
  return live;
}

/** Runs `work` while no other process does so for `folder`. A killed holder blocks nobody. */
export async function exclusively<T>(folder: string, work: () => Promise<T>): Promise<T> {
  await mkdir(folder, { recursive: true });
  const mark = newMark();
  const deadline = performance.now() + TURN_TIMEOUT_MS;
  for (;;) {
    let holder: string | undefined;
    // Each process writes its mark before it lists the others, so two can never both get the lock.
    await writeFile(join(folder, mark), "");
    try {
      holder = (await liveMarks(folder)).find((other) => other !== mark);
      if (holder === undefined) return await work();
    } finally {
      await rm(join(folder, mark), { force: true });
    }
    if (performance.now() > deadline) {
      const message = `process ${pidOf(holder)} has kept the plugin cache locked for a minute`;
      throw new PluginError("PLUGIN_CACHE_BUSY", `${message} (${folder})`);
    }
    await sleep(5 + Math.random() * 50);
  }
}
