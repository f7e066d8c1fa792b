// The stop latch on disk. The file's presence is the latch; its content only says when and why.
import { mkdir, open, readFile, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf } from "../../base/errors.js";
import { syncFolder } from "../../base/files/write-file-atomic.js";
import type { Latch } from "../../model/safety.js";

const FORMAT_VERSION = 1;

export async function readLatch(file: string): Promise<Latch | undefined> {
  try {
    const stored = JSON.parse(await readFile(file, "utf8")) as Record<string, unknown>;
    const { version, at, reason } = stored;
    if (version === FORMAT_VERSION && typeof at === "number" && typeof reason === "string") {
      return { at, reason };
    }
    return { at: undefined, reason: `${file} is of an unknown form` };
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    return { at: undefined, reason: `${file} is unreadable: ${messageOf(error)}` };
  }
}

/** It writes in place, not by rename: a full disk may have room for an empty file, and that will do. */
export async function writeLatch(file: string, latch: Latch): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  const handle = await open(file, "w");
  const content = `${JSON.stringify({ version: FORMAT_VERSION, ...latch })}\n`;
  await handle.writeFile(content).catch(() => undefined);
  await handle.sync().catch(() => undefined);
  await handle.close().catch(() => undefined);
  await syncFolder(dirname(file));
}

export async function removeLatch(file: string): Promise<void> {
  await rm(file, { force: true, recursive: true }).catch((error: unknown) => {
    if (codeOf(error) !== "ENOTDIR") throw error;
  });
  await syncFolder(dirname(file));
}
