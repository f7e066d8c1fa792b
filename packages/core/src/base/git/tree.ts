// A tree is unpacked once, into a folder named by its content, and is not changed after that.
import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, realpath, rename, rm } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { BowlerError, codeOf, messageOf } from "../errors.js";
import type { Mirror } from "./mirror.js";

export interface TreeEntry {
  readonly path: string;
  readonly hash: string;
  readonly isLink: boolean;
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Unpacks `commit` with `patch` under `parent`. A copy that has been altered is made anew. */
export async function unpackTree(
  mirror: Mirror,
  parent: string,
  commit: string | undefined,
  patch: Uint8Array | undefined,
): Promise<{ folder: string; entries: TreeEntry[] }> {
  const draft = join(parent, `draft-${randomUUID()}`);
  const env = { GIT_INDEX_FILE: `${draft}.index` };
  try {
    await mkdir(draft, { recursive: true });
    await mirror.run(["read-tree", commit ?? "--empty"], { env });
    if (patch?.length) await applyPatch(mirror, patch, env);
    const id = String(await mirror.run(["write-tree"], { env })).trim();
    const entries = parseListing(String(await mirror.run(["ls-tree", "-r", "-z", id])));
    const folder = join(await realpath(parent), id);
    if (await isIntact(folder, entries)) return { folder, entries };

    await mirror.run([`--work-tree=${draft}`, "checkout-index", "--all"], { env });
    if (!(await isIntact(draft, entries))) {
      throw new BowlerError("GIT_FAILED", "its files do not unpack as they were committed");
    }
    await dropEscapingLinks(await realpath(draft), entries);
    // Another process may have been quicker.
    if (await isIntact(folder, entries)) return { folder, entries };
    await rm(folder, { recursive: true, force: true });
    await rename(draft, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
    return { folder, entries };
  } finally {
    await rm(draft, { recursive: true, force: true });
    await rm(env.GIT_INDEX_FILE, { force: true });
  }
}

/** It is applied to an index alone, so whatever paths it names, it writes no file. */
async function applyPatch(
  mirror: Mirror,
  input: Uint8Array,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  try {
    await mirror.run(["apply", "--cached", "--whitespace=nowarn", "-"], { env, input });
  } catch (cause) {
    if (codeOf(cause) !== "GIT_FAILED") throw cause;
    throw new BowlerError("PATCH_REFUSED", `the patch does not apply: ${messageOf(cause)}`);
  }
}

/** Submodules are left out. */
function parseListing(listing: string): TreeEntry[] {
  return listing.split("\0").flatMap((line) => {
    const [, mode, hash, path] = /^(\d+) blob (\w+)\t(.+)$/s.exec(line) ?? [];
    return hash && path ? [{ path, hash, isLink: mode === "120000" }] : [];
  });
}

async function isIntact(folder: string, entries: readonly TreeEntry[]): Promise<boolean> {
  for (const { path, hash, isLink } of entries) {
    if (isLink) continue;
    const content = await readFile(join(folder, path)).catch(() => undefined);
    if (!content) return false;
    const blob = createHash("sha1").update(`blob ${content.length}\0`).update(content);
    if (blob.digest("hex") !== hash) return false;
  }
  return existsSync(folder);
}

async function dropEscapingLinks(folder: string, entries: readonly TreeEntry[]): Promise<void> {
  for (const { path } of entries.filter(({ isLink }) => isLink)) {
    const target = await realpath(join(folder, path)).catch(() => undefined);
    if (target === undefined || !isInside(folder, target)) await rm(join(folder, path));
  }
}
