// Files that cross between a kernel and its client, whose paths neither end may trust.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { BowlerError } from "@bowler-sdk/core";

/** Where `path`, as the other end wrote it, is in `folder`. Throws if it leads out. */
export function placeIn(folder: string, path: string): string {
  const parts = path.split("/");
  const isForeign = process.platform === "win32" ? /[\\:\0]/ : /\0/;
  if (parts.some((part) => /^\.{0,2}$/.test(part) || isForeign.test(part))) {
    throw new BowlerError(
      "PATH_ESCAPES",
      `${JSON.stringify(path)} is not a plain path within its folder`,
    );
  }
  return join(folder, ...parts);
}

/** The files and links under `folder`, with `/` between folders. */
export async function pathsIn(folder: string, skipped: readonly string[] = []): Promise<string[]> {
  const paths: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    if (skipped.includes(entry.name)) continue;
    const inner = entry.isDirectory() && (await pathsIn(join(folder, entry.name), skipped));
    if (inner) for (const path of inner) paths.push(`${entry.name}/${path}`);
    else if (entry.isFile() || entry.isSymbolicLink()) paths.push(entry.name);
  }
  return paths;
}

export async function digestOf(file: string, algorithm: string): Promise<Buffer> {
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return hash.digest();
}

/** In hex. Empty for a file that cannot be read. */
export async function sha256Of(file: string): Promise<string> {
  return (await digestOf(file, "sha256").catch(() => undefined))?.toString("hex") ?? "";
}
