import { readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { pause, systemClock } from "../../base/clock.js";
import { codeOf, messageOf } from "../../base/errors.js";
import { syncFolder, writeFileAtomic } from "../../base/files/write-file-atomic.js";
import { parseExact, stringifyExact } from "../../base/json/exact-json.js";
import { RESUME_FILE } from "../../runtime/data-dir.js";

const FORMAT_VERSION = 1n;
/** A tree that loops quickly would otherwise wear out a memory card. */
const MIN_WRITE_INTERVAL_MS = 250;

const scalar = z.union([
  z.boolean(),
  z.bigint(),
  z.string(),
  z.custom<number>((value) => typeof value === "number"),
]);
const values = z.record(z.string(), scalar);

const stateSchema = z.object({
  savedAt: z.number(),
  wasInAuto: z.boolean(),
  /** How often in a row the machine has returned to AUTO and soon crashed again. */
  returns: z.number(),
  parameters: values,
  tree: z
    .object({
      memory: z.object({
        nodes: z.record(z.string(), z.object({ value: scalar, isProgress: z.boolean() })),
        blackboards: z.record(z.string(), values),
      }),
      ended: z.enum(["SUCCESS", "FAILURE"]).optional(),
    })
    .optional(),
  /** By handle and signal id: the zeros that relative positions counted from. */
  origins: z.record(z.string(), z.record(z.string(), z.string())).default({}),
  /** Each service checks its own part. */
  signals: z.record(z.string(), z.unknown()),
});

/** What a machine needs to go on after a crash. */
export type SavedState = z.output<typeof stateSchema>;

/** A write that waits for its turn. */
interface Write {
  describe: (() => SavedState) | undefined;
  readonly hurry: AbortController;
}

/** `resume.json`, which exists from a machine's start until it is stopped on purpose. */
export class ResumeFile {
  readonly #dataDir: string;
  readonly #file: string;
  readonly #onProblem: (problem: string | undefined) => void;
  #next: Write | undefined;
  #written = Promise.resolve();
  #lastWriteAt = -Infinity;

  /** `onProblem` is told after each write whether it failed. */
  constructor(dataDir: string, onProblem: (problem: string | undefined) => void) {
    this.#dataDir = dataDir;
    this.#file = join(dataDir, RESUME_FILE);
    this.#onProblem = onProblem;
  }

  /** Undefined if there is none. One that cannot be read is set aside, and the error says so. */
  async read(): Promise<SavedState | undefined> {
    try {
      const { version, state } = parseExact(await readFile(this.#file, "utf8")) as Record<
        string,
        unknown
      >;
      if (version !== FORMAT_VERSION) throw new Error(`it has format ${String(version)}`);
      const { data } = stateSchema.safeParse(state);
      if (data) return data;
      throw new Error("it is damaged");
    } catch (cause) {
      if (codeOf(cause) === "ENOENT") return undefined;
      const aside = `${this.#file}.unread`;
      await rename(this.#file, aside).catch(() => undefined);
      throw new Error(
        `${this.#file} cannot be read, and is kept as ${aside}: ${messageOf(cause)}`,
        { cause },
      );
    }
  }

  /**
   * Writes what `describe` gives when its turn comes, and resolves once that has been tried. Requests
   * that wait meanwhile become one.
   */
  save(describe: () => SavedState, { isUrgent = false } = {}): Promise<void> {
    this.#next ??= this.#queueWrite();
    this.#next.describe = describe;
    if (isUrgent) this.#next.hurry.abort();
    return this.#written;
  }

  async remove(): Promise<void> {
    if (this.#next) this.#next.describe = undefined;
    this.#next?.hurry.abort();
    await this.#written;
    await rm(this.#file, { force: true });
    await syncFolder(this.#dataDir);
  }

  #queueWrite(): Write {
    const write: Write = { describe: undefined, hurry: new AbortController() };
    this.#written = this.#written.then(async () => {
      const waitMs = this.#lastWriteAt + MIN_WRITE_INTERVAL_MS - systemClock.now();
      if (waitMs > 0) await pause(systemClock, waitMs, write.hurry.signal);
      this.#next = undefined;
      if (write.describe)
        this.#onProblem(await this.#write(write.describe).then(() => undefined, messageOf));
      this.#lastWriteAt = systemClock.now();
    });
    return write;
  }

  async #write(describe: () => SavedState): Promise<void> {
    const text = stringifyExact({ version: FORMAT_VERSION, state: describe() });
    await writeFileAtomic(this.#file, `${text}\n`);
  }
}
