// Facts about other processes. Only Linux tells them cheaply; elsewhere we know ids alone.
import { readdir, readFile } from "node:fs/promises";
import { codeOf } from "../errors.js";

/** A process id, with what tells its holder from a later one. */
export interface ProcessIdentity {
  readonly pid: number;
  /** Empty where the platform does not say. */
  readonly started: string;
}

export interface NamedProcess extends ProcessIdentity {
  readonly name: string;
}

interface ProcessEntry extends NamedProcess {
  readonly parent: number;
  readonly session: number;
  readonly ticks: number;
  readonly isZombie: boolean;
}

export const HAS_PROC = process.platform === "linux";

let bootId: Promise<string> | undefined;

export async function identify(pid: number): Promise<ProcessIdentity> {
  return { pid, started: (await readEntry(pid))?.started ?? "" };
}

/** Whether that very process still runs. */
export async function isSameProcess({ pid, started }: ProcessIdentity): Promise<boolean> {
  const entry = started ? await readEntry(pid) : undefined;
  if (entry) return entry.started === started && !entry.isZombie;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * All that a session leader has started, directly or not. One that has left the session and lost
 * its parent is known only by `mark`, the name of an environment variable that it inherited.
 */
export async function descendantsOf(leader: number, mark: string): Promise<ProcessIdentity[]> {
  const table = await readTable();
  const ourStart = table.find(({ pid }) => pid === process.pid)?.ticks ?? 0;
  const family = new Set<ProcessEntry>();
  for (const entry of table.filter(({ ticks }) => ticks >= ourStart)) {
    if (entry.session === leader || (await carries(entry.pid, mark))) family.add(entry);
  }
  for (const member of family) {
    for (const entry of table) if (entry.parent === member.pid) family.add(entry);
  }
  return [...family].filter(({ pid }) => pid !== leader);
}

/** The processes that inherited `mark`, except this one and those that it descends from. */
export async function processesMarked(mark: string): Promise<NamedProcess[]> {
  const table = new Map((await readTable()).map((entry) => [entry.pid, entry]));
  for (let own = table.get(process.pid); own; own = table.get(own.parent)) table.delete(own.pid);
  const marked: NamedProcess[] = [];
  for (const entry of table.values()) if (await carries(entry.pid, mark)) marked.push(entry);
  return marked;
}

async function readTable(): Promise<ProcessEntry[]> {
  if (!HAS_PROC) return [];
  const pids = (await readdir("/proc").catch(() => [])).map(Number).filter(Number.isInteger);
  return (await Promise.all(pids.map(readEntry))).filter((entry) => entry !== undefined);
}

async function carries(pid: number, mark: string): Promise<boolean> {
  const environment = await readFile(`/proc/${pid}/environ`).catch(() => undefined);
  return environment?.includes(`${mark}=`) ?? false;
}

async function readEntry(pid: number): Promise<ProcessEntry | undefined> {
  if (!HAS_PROC) return undefined;
  const stat = await readFile(`/proc/${pid}/stat`, "latin1").catch(() => undefined);
  if (!stat) return undefined;
  // The name in brackets may hold anything, so the fields are counted from its end.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  // The start is in ticks since boot, and a service may well get the same ones at the next boot.
  bootId ??= readFile("/proc/sys/kernel/random/boot_id", "latin1").catch(() => "");
  return {
    pid,
    name: stat.slice(stat.indexOf("(") + 1, stat.lastIndexOf(")")),
    isZombie: fields[0] === "Z",
    parent: Number(fields[1]),
    session: Number(fields[3]),
    ticks: Number(fields[19]),
    started: `${(await bootId).slice(0, 8)}${fields[19] ?? ""}`,
  };
}
