import { randomUUID } from "node:crypto";
import { mkdir, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { BowlerError, messageOf } from "../errors.js";
import { replaceFile } from "../platform/replace-file.js";

/**
 * Replaces `file`, making its folder if need be. After a crash or a power cut it holds either the
 * old content or the new, and once this resolves it holds the new.
 */
export async function writeFileAtomic(
  file: string,
  content: string | Uint8Array,
  { mode }: { readonly mode?: number } = {},
): Promise<void> {
  const temporary = `${file}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await mkdir(dirname(file), { recursive: true });
    const handle = await open(temporary, "wx", mode);
    try {
      await handle.writeFile(content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await replaceFile(temporary, file);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new BowlerError("FILE_UNWRITABLE", `${file} cannot be written: ${messageOf(cause)}`, {
      location: { file },
      cause,
    });
  }
  await syncFolder(dirname(file));
}

/** Makes a rename or a removal durable, where the file system can: Windows cannot. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}
