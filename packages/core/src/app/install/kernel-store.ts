import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { flushTree } from "@bowler-sdk/plugins";
import * as z from "zod";
import { BowlerError, messageOf } from "../../base/errors.js";
import { writeFileAtomic } from "../../base/files/write-file-atomic.js";
import { bowlerHome } from "../../base/home.js";
import { version as ownVersion } from "../../base/package-files.js";
import { KERNEL_PROGRAM } from "./names.js";

/** A kernel that an update brought. */
export interface StoredKernel {
  readonly id: string;
  readonly version: string;
  /** Its `bowler` command, for Node to run. */
  readonly program: string;
}

const entry = z.object({ id: z.string().regex(/^\w[\w.+-]*$/), version: z.string() });
const stateSchema = z.looseObject({
  /** `over` is the version of the installed SDK that this update replaces. */
  current: entry.extend({ over: z.string() }).optional(),
  pending: entry.optional(),
  trying: entry.optional(),
  rolledBack: z.string().optional(),
});
type State = z.output<typeof stateSchema>;

/** The versions that an update accepts by default: those that semver calls compatible. */
export function compatibleRange(version: string): string {
  const [major = "0", minor = "0"] = version.split(".");
  return major === "0" ? `0.${minor}.x` : `${major}.x`;
}

/**
 * The kernels that updates brought to this host, beside the installed SDK, which is never changed.
 * One is staged, then tried, and becomes the current one only once it has started.
 *
 * @example
 * ```ts
 * import { KernelStore } from "bowler-sdk/ops";
 *
 * const store = new KernelStore();
 * const { version } = await store.stage("bowler-pi.tgz", "^1.2.0");
 * console.log(`bowler serve will try ${version} when it next starts`);
 * ```
 */
export class KernelStore {
  /** Where transferred tarballs go. */
  readonly inbox: string;
  readonly #versions: string;
  readonly #stateFile: string;

  /** The store is under `BOWLER_HOME` by default. */
  constructor({ folder = join(bowlerHome(), "kernel") }: { readonly folder?: string } = {}) {
    this.inbox = join(folder, "v1", "inbox");
    this.#versions = join(folder, "v1", "versions");
    this.#stateFile = join(folder, "v1", "state.json");
  }

  /** The update to run in place of this SDK. There is none once npm has installed another SDK. */
  async current(): Promise<StoredKernel | undefined> {
    const { current } = await this.#read();
    return current?.over === ownVersion ? this.#find(current) : undefined;
  }

  /** Why the last update was rolled back, if it was. */
  async rolledBack(): Promise<string | undefined> {
    return (await this.#read()).rolledBack;
  }

  /** Unpacks and checks a tarball from {@link packKernel}, to be tried at the next start. */
  async stage(tarball: string, range: string): Promise<StoredKernel> {
    const { checkCompatible, checkRange, readManifest, unpack } =
      await import("./kernel-package.js");
    checkRange(range);
    const id = randomUUID().slice(0, 8);
    const folder = join(this.#versions, id);
    try {
      await unpack(tarball, folder);
      const manifest = await readManifest(folder, tarball);
      checkCompatible(manifest, folder, range);
      await flush(folder);
      const pending = { id, version: manifest.version };
      const before = await this.#change({ pending, rolledBack: undefined });
      if (before.pending) await this.#remove(before.pending.id);
      return { ...pending, program: join(folder, KERNEL_PROGRAM) };
    } catch (error) {
      await this.#remove(id);
      throw error;
    }
  }

  /** Returns the staged kernel, once. If the host fails while it is tried, the old one starts next. */
  async takeStaged(): Promise<StoredKernel | undefined> {
    const { pending, trying } = await this.#read();
    if (trying) await this.reject(trying, "did not finish starting");
    if (!pending) return undefined;
    await this.#change({ pending: undefined, trying: pending, rolledBack: undefined });
    const staged = this.#find(pending);
    if (!staged) await this.reject(pending, "has lost its files");
    return staged;
  }

  /** Makes a kernel the current one. Older ones are removed, except the last, which may still run. */
  async accept({ id, version }: StoredKernel): Promise<void> {
    const { current, pending } = await this.#change({
      current: { id, version, over: ownVersion },
      trying: undefined,
    });
    for (const name of await readdir(this.#versions)) {
      if (![id, current?.id, pending?.id].includes(name)) await this.#remove(name);
    }
  }

  /** Removes a kernel that failed to start, and records why. */
  async reject({ id, version }: Omit<StoredKernel, "program">, problem: string): Promise<void> {
    const { pending } = await this.#read();
    await this.#change({
      pending: pending?.id === id ? undefined : pending,
      trying: undefined,
      rolledBack: `${version} ${problem}`,
    });
    await this.#remove(id);
  }

  #find({ id, version }: z.output<typeof entry>): StoredKernel | undefined {
    const program = join(this.#versions, id, KERNEL_PROGRAM);
    return existsSync(program) ? { id, version, program } : undefined;
  }

  #remove(id: string): Promise<void> {
    return rm(join(this.#versions, id), { recursive: true, force: true });
  }

  /** An unreadable state file counts as empty, so that the installed SDK still starts. */
  #read(): Promise<State> {
    return readFile(this.#stateFile, "utf8")
      .then((text) => stateSchema.parse(JSON.parse(text)))
      .catch(() => ({}));
  }

  /** Resolves to the state as it was before the change. */
  async #change(changes: State): Promise<State> {
    const before = await this.#read();
    await writeFileAtomic(this.#stateFile, JSON.stringify({ ...before, ...changes }));
    return before;
  }
}

/** Robots often lose power, so a kernel's files must be on disk before the state file names them. */
function flush(folder: string): Promise<void> {
  return flushTree(folder).catch((cause: unknown) => {
    const message = `${folder} cannot be written: ${messageOf(cause)}`;
    throw new BowlerError("FILE_UNWRITABLE", message, { cause });
  });
}
