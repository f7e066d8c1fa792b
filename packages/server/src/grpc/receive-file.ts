import { createHash } from "node:crypto";
import { mkdir, mkdtemp, open, readdir, rename, rm, stat, type FileHandle } from "node:fs/promises";
import { join } from "node:path";
import { BowlerError } from "@bowler-sdk/core";
import type { FileTransferContainer } from "./messages.js";

const MAX_BYTES = 2 ** 30;
const MAX_FRAGMENTS = 2 ** 20;
/** A tarball that no update has used by then is forgotten. */
const KEPT_MS = 24 * 3600 * 1000;

type Completion = NonNullable<FileTransferContainer["complete"]>;

/** Receives one file into `inbox`. Unless it resolves, nothing is left on disk. */
export async function receiveFile(
  messages: AsyncIterable<FileTransferContainer>,
  inbox: string,
): Promise<{ path: string; sha3_224: Uint8Array }> {
  await mkdir(inbox, { recursive: true });
  await removeOldFiles(inbox);
  const scratch = await mkdtemp(join(inbox, ".transfer-"));
  const spool = new Spool(await open(join(scratch, "fragments"), "w+"));
  try {
    let name: string | undefined;
    let completion: Completion | undefined;
    for await (const { start, fragment, complete, abort } of messages) {
      if (abort) throw aborted("the client gave it up");
      if (completion) throw aborted("a message came after complete");
      if (start && name === undefined) name = fileName(start.path);
      else if (fragment && name) await spool.add(fragment.id, fragment.data);
      else if (complete && name) completion = complete;
      else throw aborted("expected start, any fragments, then complete");
    }
    if (!name || !completion) throw aborted("it ended before complete");
    const sha3_224 = await spool.assemble(completion.ids, join(scratch, "whole"));
    checkHash(name, sha3_224, completion.sha3_224);
    await rename(join(scratch, "whole"), join(inbox, name));
    return { path: join(inbox, name), sha3_224 };
  } finally {
    await spool.close();
    await rm(scratch, { recursive: true, force: true });
  }
}

/** An empty `expected` asks for no check. */
export function checkHash(name: string, actual: Uint8Array, expected: Uint8Array): void {
  const [found, wanted] = [actual, expected].map((hash) => Buffer.from(hash).toString("hex"));
  if (!wanted || found === wanted) return;
  throw new BowlerError(
    "INTEGRITY_MISMATCH",
    `${name} has the SHA3-224 ${found ?? ""}; expected ${wanted}`,
  );
}

/** Fragments on disk, since only the last message tells their order. */
class Spool {
  readonly #file: FileHandle;
  readonly #fragments = new Map<number, { readonly at: number; readonly length: number }>();
  #size = 0;

  constructor(file: FileHandle) {
    this.#file = file;
  }

  async add(id: number, data: Uint8Array): Promise<void> {
    // An empty one only marks the end, and may have any id.
    if (this.#fragments.get(id)?.length) {
      if (data.length === 0) return;
      throw aborted(`two fragments have the id ${id}`);
    }
    this.#fragments.set(id, { at: this.#size, length: data.length });
    checkSize((this.#size += data.length), this.#fragments.size);
    await this.#file.appendFile(data);
  }

  /** Resolves to the hash of what it wrote. */
  async assemble(ids: readonly number[], path: string): Promise<Buffer> {
    const parts = ids.map((id) => {
      const part = this.#fragments.get(id);
      if (part) return part;
      throw aborted(`no fragment has the id ${id}`);
    });
    checkSize(
      parts.reduce((sum, { length }) => sum + length, 0),
      parts.length,
    );
    const hash = createHash("sha3-224");
    const whole = await open(path, "w");
    try {
      for (const { at, length } of parts) {
        const { buffer } = await this.#file.read(Buffer.alloc(length), 0, length, at);
        hash.update(buffer);
        await whole.appendFile(buffer);
      }
    } finally {
      await whole.close();
    }
    return hash.digest();
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}

function fileName(wanted: string): string {
  return (
    wanted
      .replace(/^.*[/\\]/s, "")
      .replaceAll(/[^\w.+-]/g, "_")
      .slice(-100)
      .replace(/^\.+/, "") || "kernel.tgz"
  );
}

function checkSize(bytes: number, fragments: number): void {
  if (bytes <= MAX_BYTES && fragments <= MAX_FRAGMENTS) return;
  throw new BowlerError(
    "TRANSFER_TOO_LARGE",
    `a transfer may have 1 GB, in ${MAX_FRAGMENTS} fragments`,
  );
}

function aborted(reason: string): BowlerError {
  return new BowlerError("TRANSFER_ABORTED", `the transfer was aborted: ${reason}`);
}

async function removeOldFiles(inbox: string): Promise<void> {
  for (const name of await readdir(inbox)) {
    const found = await stat(join(inbox, name)).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > KEPT_MS)
      await rm(join(inbox, name), { recursive: true, force: true });
  }
}
