// The two ways in which a script's storage goes back to the client.
import { createReadStream } from "node:fs";
import { join } from "node:path";
import type { StoredFiles } from "@bowler-sdk/core";
import { sha256Of } from "../folder-files.js";
import type { SessionServerMessage } from "../messages.js";
import type { Outbox } from "../outbox.js";
import { CHUNK_BYTES } from "../protos.js";

/** With the rest of the message, under the 4 MB that clients take by default. */
const MAX_TARBALL_BYTES = 3 * 2 ** 20;

/** Sends each file that differs from the client's, whose hashes are `theirs`. */
export async function sendStorage(
  { folder, files, removed }: StoredFiles,
  theirs: Readonly<Record<string, string>>,
  requestId: number,
  outbox: Outbox<SessionServerMessage>,
): Promise<void> {
  for (const path of removed)
    await outbox.sendPaced({ storageFile: { requestId, path, removed: true } });
  for (const path of files) {
    const ours = await sha256Of(join(folder, path));
    // Another script may have removed it by now.
    if (ours === "" || ours === theirs[path]) continue;
    for await (const data of createReadStream(join(folder, path), { highWaterMark: CHUNK_BYTES })) {
      await outbox.sendPaced({ storageFile: { requestId, path, data: data as Buffer } });
    }
    await outbox.sendPaced({ storageFile: { requestId, path, last: true } });
  }
}

/** The files that changed during the run, as a .tar.gz. Undefined if that is too large to send. */
export async function storageTarball({
  folder,
  changed,
}: StoredFiles): Promise<Buffer | undefined> {
  if (changed.length === 0) return Buffer.alloc(0);
  const { create } = await import("tar");
  const chunks: Buffer[] = [];
  let size = 0;
  // tar takes a leading @ for another archive to copy from.
  const paths = changed.map((path) => (path.startsWith("@") ? `./${path}` : path));
  for await (const chunk of create({ cwd: folder, gzip: true, portable: true }, paths)) {
    size += chunk.length;
    if (size > MAX_TARBALL_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
