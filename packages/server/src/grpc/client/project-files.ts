import { execFile } from "node:child_process";
import { readFile, realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { promisify } from "node:util";
import { BowlerError } from "@bowler-sdk/core";
import { pathsIn } from "../folder-files.js";
import { MAX_MESSAGE_BYTES } from "../protos.js";

const NEVER_SENT = [".git", ".bowler", "node_modules"];

/** The files that a kernel gets of a folder: none that Git ignores, and none from outside it. */
export async function projectFiles(given: string): Promise<{ path: string; data: Uint8Array }[]> {
  const folder = await realpath(given).catch((cause: unknown) => {
    throw new BowlerError("FILE_NOT_FOUND", `${given} does not exist`, { cause });
  });
  const files = [];
  let bytes = 0;
  for (const path of (await knownToGit(folder)) ?? (await pathsIn(folder, NEVER_SENT))) {
    if (path.split("/").some((part) => NEVER_SENT.includes(part))) continue;
    const file = await realpath(join(folder, path)).catch(() => "");
    const found = file.startsWith(join(folder, sep)) ? await stat(file) : undefined;
    if (!found?.isFile()) continue;
    bytes += found.size + Buffer.byteLength(path) + 16;
    if (bytes > MAX_MESSAGE_BYTES - 1024) {
      const problem = `${folder} holds more than ${MAX_MESSAGE_BYTES / 2 ** 20} MB, counting up to ${path}`;
      throw new BowlerError(
        "PROJECT_TOO_LARGE",
        `${problem}; have Git ignore what scripts do not need`,
      );
    }
    files.push({ path, data: await readFile(file) });
  }
  return files;
}

/** Undefined outside a repository, and for a folder that its repository ignores as a whole. */
async function knownToGit(cwd: string): Promise<string[] | undefined> {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const listed = await promisify(execFile)("git", args, {
    cwd,
    maxBuffer: MAX_MESSAGE_BYTES,
  }).catch(() => undefined);
  return listed?.stdout ? listed.stdout.split("\0").slice(0, -1) : undefined;
}
