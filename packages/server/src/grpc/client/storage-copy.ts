import { randomUUID } from "node:crypto";
import { appendFile, mkdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pathsIn, placeIn, sha256Of } from "../folder-files.js";
import type { SessionServerMessage } from "../messages.js";

/** A project's copy of a kernel's storage. A file is replaced only once all of it has come. */
export class StorageCopy {
  readonly #folder: string;
  readonly #partial: string;

  constructor(project: string) {
    this.#folder = join(project, ".bowler", "storage");
    this.#partial = join(project, ".bowler", `${randomUUID()}.part`);
  }

  async hashes(): Promise<Record<string, string>> {
    const hashes: [string, string][] = [];
    for (const path of await pathsIn(this.#folder))
      hashes.push([path, await sha256Of(join(this.#folder, path))]);
    return Object.fromEntries(hashes);
  }

  async receive({
    path,
    data,
    last,
    removed,
  }: NonNullable<SessionServerMessage["storageFile"]>): Promise<void> {
    const file = placeIn(this.#folder, path);
    if (removed) return rm(file, { force: true });
    await mkdir(dirname(file), { recursive: true });
    await appendFile(this.#partial, data);
    if (last) await rename(this.#partial, file);
  }

  async dropPartial(): Promise<void> {
    await rm(this.#partial, { force: true });
  }
}
