import { createHash } from "node:crypto";
import { createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ToolchainJob } from "@bowler-sdk/plugins";
import { PUBLISHER, type Archive } from "./archives.js";
import { failure } from "./failure.js";
import { run } from "./run.js";

const MAX_BYTES = 200e6;

/** The folder that holds an archive's content, fetched and verified first if it is not cached. */
export async function unpackedArchive(archive: Archive, job: ToolchainJob): Promise<string> {
  const tools = join(job.cacheDir, "tools");
  const folder = join(tools, archive.sha256.slice(0, 16));
  if (existsSync(folder)) return folder;
  if (job.offline) throw new Error("nothing is downloaded while offline");
  await mkdir(tools, { recursive: true });
  const scratch = await mkdtemp(join(tools, "download-"));
  try {
    await download(archive, join(scratch, archive.file), job);
    job.progress(`Unpacking ${archive.file}`);
    await mkdir(join(scratch, "content"));
    const tar = ["tar", "-xf", archive.file, "-C", "content", "--strip-components=1"];
    const { ok, output } = await run(tar, { cwd: scratch, signal: job.signal, timeoutMs: 600_000 });
    if (!ok) throw new Error(`tar could not unpack ${archive.file}: ${output}`);
    // The folder appears whole or not at all, and another process may have been quicker.
    await rename(join(scratch, "content"), folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
    return folder;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function download({ file, sha256 }: Archive, path: string, job: ToolchainJob): Promise<void> {
  const url = (process.env.BOWLER_AVR_MIRROR || PUBLISHER).replace(/\/?$/, "/") + file;
  job.progress(`Downloading ${file}`);
  const { ok, status, body, headers } = await fetch(url, { signal: job.signal }).catch(
    (cause: unknown) => {
      throw new Error(`${url} cannot be reached`, { cause });
    },
  );
  if (!ok || !body) throw new Error(`${url} answered with status ${status}`);
  const total = Number(headers.get("content-length") ?? NaN);
  const hash = createHash("sha256");
  let received = 0;
  async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      const before = received;
      received += chunk.length;
      if (received > MAX_BYTES) throw new Error(`${url} is far larger than the archive`);
      hash.update(chunk);
      if (received >> 18 !== before >> 18 || received === total) {
        job.progress(`Downloading ${file}`, (100 * received) / total);
      }
      yield chunk;
    }
  }
  await pipeline(counted(body as AsyncIterable<Uint8Array>), createWriteStream(path));
  const found = hash.digest("hex");
  if (found !== sha256) {
    throw failure("CHECKSUM_MISMATCH", `${url} has the SHA-256 ${found}; expected ${sha256}`);
  }
}
