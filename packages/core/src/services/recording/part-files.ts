import { randomUUID } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, realpathSync } from "node:fs";
import { renameSync, rmSync, statSync, type Stats } from "node:fs";
import { basename, dirname } from "node:path";
import { BowlerError, messageOf } from "../../base/errors.js";
import { isStump, readPartHead, type PartHead } from "./mcap/part-head.js";
import { PartWriter } from "./mcap/part-writer.js";
import { numbered, numberIn, olderFiles } from "./series.js";
import { isUnderOwnName } from "./stored-parts.js";
import type { WriterSettings } from "./writer-messages.js";

export type Report = (level: "info" | "warn", message: string) => void;

interface Settings extends Omit<WriterSettings, "maxFileBytes"> {
  /** For the history, whose parts are those of this version alone. */
  readonly historyVersion?: number;
}

export interface PartFile {
  readonly path: string;
  readonly head: PartHead;
}

/** A finished part, as it was when it proved to be ours. */
interface OwnFile extends PartFile {
  readonly stats: Stats;
}

/** The files of one name, as their writer sees them: it begins parts, and deletes the oldest. */
export class PartFiles {
  readonly file: string;
  readonly #settings: Settings;
  readonly #report: Report;
  /** Oldest first. Nothing else is ever deleted. */
  #own: OwnFile[] = [];
  #recording: string = randomUUID();
  #partCount = 0;
  /** The head of the file that has the name, if it is a part of ours. */
  #newest: PartHead | undefined;

  static async open(settings: Settings, report: Report): Promise<PartFiles> {
    mkdirSync(dirname(settings.file), { recursive: true });
    const existing = statSync(settings.file, { throwIfNoEntry: false });
    const isLink = existing?.isFile() && lstatSync(settings.file).isSymbolicLink();
    const file = isLink ? realpathSync(settings.file) : settings.file;
    const head = existing?.isFile() ? await readPartHead(file) : undefined;
    if (existing?.isFile() && !head && !(await isStump(file))) {
      const problem = `${file} exists and is no recording, so it is not overwritten`;
      throw new BowlerError("NOT_A_RECORDING", problem);
    }
    const files = new PartFiles(file, settings, report);
    const newestOlder = await files.#findOwn();
    if (head && files.#isOfItsKind(head)) files.#newest = head;
    const newest = files.#newest ?? newestOlder;
    if (settings.continues && newest)
      [files.#recording, files.#partCount] = [newest.recording, newest.part];
    return files;
  }

  private constructor(file: string, settings: Settings, report: Report) {
    this.file = file;
    this.#settings = settings;
    this.#report = report;
  }

  /** Its own parts, oldest first. */
  get parts(): PartFile[] {
    return [...this.#own, ...(this.#newest ? [{ path: this.file, head: this.#newest }] : [])];
  }

  /** Sets aside whatever has the name, and begins the next part under it. */
  begin(history?: PartHead["history"]): PartWriter {
    const { runtimeName, sdkVersion } = this.#settings;
    mkdirSync(dirname(this.file), { recursive: true });
    const existing = statSync(this.file, { throwIfNoEntry: false });
    if (existing?.isFile() && existing.size > 0) this.#setAside();
    // The last part never got its head written, so its number is free.
    else if (existing?.isFile() && this.#newest) this.#partCount--;
    this.#newest = undefined;
    const olderName = basename(this.#nextPath());
    const head = { recording: this.#recording, part: this.#partCount + 1, olderName };
    const part = new PartWriter(this.file, { ...head, runtimeName, sdkVersion, history });
    this.#partCount++;
    this.#newest = part.head;
    return part;
  }

  /** Whatever has the name from now on is not the part that was begun. */
  disown(): void {
    this.#newest = undefined;
  }

  /** Deletes the oldest parts, until they and the newest fit the cap, which `key` sets. */
  prune(newestBytes: number, key: string): void {
    let total = this.#own.reduce((sum, { stats }) => sum + stats.size, newestBytes);
    while (total > this.#settings.maxTotalBytes) {
      const oldest = this.#own.shift();
      if (!oldest) return;
      total -= oldest.stats.size;
      this.#delete(oldest, `the oldest part, to stay within ${key}`);
    }
  }

  /** Deletes finished parts. `why` goes into the log. */
  deleteWhere(mustGo: (part: PartFile) => boolean, why: string): void {
    const going = new Set(this.#own.filter(mustGo));
    this.#own = this.#own.filter((part) => !going.has(part));
    for (const part of going) this.#delete(part, why);
  }

  #delete({ path, stats }: OwnFile, why: string): void {
    try {
      const now = statSync(path, { throwIfNoEntry: false });
      if (now?.ino !== stats.ino || now.size !== stats.size || now.mtimeMs !== stats.mtimeMs)
        return;
      rmSync(path);
      this.#report("info", `deleted ${path}, ${why}`);
    } catch (error) {
      this.#report("warn", `could not delete ${path}, ${why}: ${messageOf(error)}`);
    }
  }

  /** A copy, or a recording that somebody gave such a name, does not have that name in its head. */
  async #findOwn(): Promise<PartHead | undefined> {
    let newest: PartHead | undefined;
    const unproved: string[] = [];
    for (const { path } of olderFiles(this.file)) {
      const head = await readPartHead(path).catch(() => undefined);
      if (head && isUnderOwnName({ path, head }) && this.#isOfItsKind(head)) {
        this.#own.push({ path, head, stats: statSync(path) });
        newest = head;
      } else if (head) unproved.push(path);
    }
    if (unproved.length > 0 && this.#settings.maxTotalBytes < Infinity) {
      const which = `${unproved.length} recording(s) beside ${this.file}, such as ${unproved[0] ?? ""},`;
      this.#report("warn", `${which} cannot be proved to be its parts, so they are never deleted`);
    }
    return newest;
  }

  #isOfItsKind({ history }: PartHead): boolean {
    return history?.version === this.#settings.historyVersion;
  }

  #setAside(): void {
    const head = this.#newest;
    const number = numberIn(head?.olderName ?? "", this.file);
    const isOwn = number !== undefined && !existsSync(numbered(this.file, number));
    const path = isOwn ? numbered(this.file, number) : this.#nextPath();
    renameSync(this.file, path);
    if (isOwn && head) this.#own.push({ path, head, stats: statSync(path) });
  }

  #nextPath(): string {
    return numbered(this.file, (olderFiles(this.file).at(-1)?.number ?? 0) + 1);
  }
}
