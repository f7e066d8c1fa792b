import { randomUUID } from "node:crypto";
import { copyFile, mkdir, readdir, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { bowlerHome } from "../../base/home.js";
import { replaceFile } from "../../base/platform/replace-file.js";
import type { StoredFiles } from "./types.js";

/** Each file's size and time of change, by path. */
export type StorageSnapshot = ReadonlyMap<string, string>;

/** The folder that all scripts on this host share. */
export function storageFolder(): string {
  return join(bowlerHome(), "script-storage", "v1");
}

/** Links are neither listed nor followed. */
export async function snapshotStorage(): Promise<StorageSnapshot> {
  const files = new Map<string, string>();
  const visit = async (prefix: string): Promise<void> => {
    const folder = join(storageFolder(), prefix);
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (entry.isDirectory()) await visit(`${prefix}${entry.name}/`);
      const found = entry.isFile() && (await stat(join(folder, entry.name)).catch(() => undefined));
      if (found) files.set(prefix + entry.name, `${found.size} ${found.ctimeMs}`);
    }
  };
  await visit("");
  return files;
}

export async function storedSince(before: StorageSnapshot): Promise<StoredFiles> {
  const now = await snapshotStorage();
  const files = [...now.keys()];
  return {
    folder: storageFolder(),
    files,
    changed: files.filter((file) => now.get(file) !== before.get(file)),
    removed: [...before.keys()].filter((file) => !now.has(file)),
  };
}

/**
 * Copies what is new into `project`. Only the files that went during the run are removed there, so
 * that a new host's empty storage wipes nothing.
 */
export async function syncStorage(
  project: string,
  { folder, files, changed, removed }: StoredFiles,
): Promise<void> {
  const target = join(project, ".bowler", "storage");
  const isChanged = new Set(changed);
  for (const file of removed) await rm(join(target, file), { force: true });
  for (const file of files) {
    const [from, to] = [join(folder, file), join(target, file)];
    const [source, copy] = await Promise.all(
      [from, to].map((path) => stat(path).catch(() => undefined)),
    );
    // Another script may have removed it by now.
    if (!source) continue;
    if (!isChanged.has(file) && copy?.size === source.size && copy.mtimeMs > source.ctimeMs)
      continue;
    const partial = join(project, ".bowler", `${randomUUID()}.part`);
    await mkdir(dirname(to), { recursive: true });
    try {
      await copyFile(from, partial);
      await replaceFile(partial, to);
    } finally {
      await rm(partial, { force: true });
    }
  }
}
