import { closeSync, fstatSync, openSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { messageOf, VloopError } from "../errors.js";
import { USED_BYTES } from "../layout.js";
import { FileMemory } from "./file-memory.js";
import { mapMemory } from "./mapped-memory.js";
import type { Memory, MemoryOptions } from "./memory.js";
import { tryLock } from "./role-lock.js";

/** The shared region, held for one of its two ends. */
export interface Region {
  readonly memory: Memory;
  /** Its real path and its offset: the same from run to run. */
  readonly address: string;
  /** Whether the path now leads to another file, as when a launcher makes it afresh. */
  wasReplaced(): boolean;
  close(): Promise<void>;
}

/** Opens the region and changes nothing in it. Each end can be held once on a machine. */
export async function openRegion(
  options: MemoryOptions,
  end: "client" | "target",
): Promise<Region> {
  const { memory: path, offset = 0 } = options;
  const { memory, identity, realPath } = await openMemory(options);
  try {
    const unlock = await tryLock(`${end} ${identity} ${offset}`);
    if (!unlock) {
      throw end === "target"
        ? new VloopError("SECOND_TARGET", `a target is already running in ${path}`)
        : new VloopError(
            "SECOND_WRITER",
            `another client is using ${path}, and the channel takes only one. ` +
              "Stop it, or send the values through it",
          );
    }
    return {
      memory,
      address: `${realPath}@${offset}`,
      wasReplaced() {
        const now = statSync(path, { bigint: true, throwIfNoEntry: false });
        return now !== undefined && identify(now) !== identity;
      },
      close() {
        memory.close();
        return unlock();
      },
    };
  } catch (error) {
    memory.close();
    throw error;
  }
}

export async function openMemory({ memory: path, offset = 0, access }: MemoryOptions): Promise<{
  memory: Memory;
  identity: string;
  realPath: string;
}> {
  if (!Number.isSafeInteger(offset) || offset < 0 || offset % 8 !== 0) {
    throw new VloopError("INVALID_OPTION", `offset must be a multiple of 8, but is ${offset}`);
  }
  let fd: number | undefined;
  try {
    const realPath = realpathSync(path);
    fd = openSync(path, "r+");
    const stats = fstatSync(fd, { bigint: true });
    if (!stats.isFile() && !stats.isCharacterDevice()) {
      throw new Error("it is neither a file nor a memory device");
    }
    if (stats.isFile() && stats.size < offset + USED_BYTES) {
      throw new Error(`it has ${stats.size} bytes, and the queues need ${offset + USED_BYTES}`);
    }
    const isMapped = (access ?? (stats.isFile() ? "file" : "mmap")) === "mmap";
    const memory = isMapped ? await mapMemory(fd, offset) : new FileMemory(fd, offset);
    return { memory, identity: identify(stats), realPath };
  } catch (cause) {
    if (fd !== undefined) closeSync(fd);
    const problem = `cannot use ${path} as vloop memory: ${messageOf(cause)}`;
    throw new VloopError("MEMORY_UNAVAILABLE", problem, { cause });
  }
}

function identify(stats: BigIntStats): string {
  return stats.isFile() ? `file ${stats.dev} ${stats.ino}` : `device ${stats.rdev}`;
}
