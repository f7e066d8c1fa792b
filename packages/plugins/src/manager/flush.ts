// After a power cut, a rename may have reached the disk while the files that it names have not.
import { open, readdir } from "node:fs/promises";
import { join } from "node:path";
import { codeOf } from "../errors.js";

const FLUSHES_AT_ONCE = 32;
/** Windows flushes no folder and no read-only file, and some file systems flush nothing. */
const UNSUPPORTED = ["EPERM", "EACCES", "EISDIR", "EINVAL", "ENOTSUP"];

/** Waits until a file's content, or a folder's list of names, is on the disk. */
export async function flush(path: string): Promise<void> {
  try {
    const handle = await open(path, process.platform === "win32" ? "r+" : "r");
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!UNSUPPORTED.includes(codeOf(error) ?? "")) throw error;
  }
}

/** Flushes a folder and all that it holds. Links are not followed. */
export async function flushTree(folder: string): Promise<void> {
  const paths = await pathsIn(folder);
  const work = async (): Promise<void> => {
    for (let path = paths.pop(); path !== undefined; path = paths.pop()) await flush(path);
  };
  await Promise.all(Array.from({ length: FLUSHES_AT_ONCE }, work));
}

async function pathsIn(folder: string): Promise<string[]> {
  const paths = [folder];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) paths.push(...(await pathsIn(join(folder, entry.name))));
    else if (entry.isFile()) paths.push(join(folder, entry.name));
  }
  return paths;
}
