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

/** A finished part, as it was when it proved to be ours. */
interface OwnFile {
  readonly path: string;
  readonly stats: Stats;
}

/** The files of one name, as their writer sees them: it begins parts, and deletes the oldest. */
export class PartFiles {
  readonly file: string;
  readonly #settings: WriterSettings;
  readonly #report: Report;
  /** Oldest first. Nothing else is ever deleted. */
  readonly #own: OwnFile[] = [];
  #recording: string = randomUUID();
  #partCount = 0;
  /** The name that the file in the way is to get, if it is a part of ours. */
  #asideName: string | undefined;

  static async open(settings: WriterSettings, report: Report): Promise<PartFiles> {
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
    const newest = head ?? newestOlder;
    files.#asideName = head?.olderName;
    if (settings.continues && newest)
      [files.#recording, files.#partCount] = [newest.recording, newest.part];
    return files;
  }

  private constructor(file: string, settings: WriterSettings, report: Report) {
    this.file = file;
    this.#settings = settings;
    this.#report = report;
  }

  /** Sets aside whatever has the name, and begins the next part under it. */
  begin(): PartWriter {
    const { runtimeName, sdkVersion } = this.#settings;
    mkdirSync(dirname(this.file), { recursive: true });
    const existing = statSync(this.file, { throwIfNoEntry: false });
    if (existing?.isFile() && existing.size > 0) this.#setAside();
    const olderName = basename(this.#nextPath());
    const head = { recording: this.#recording, part: this.#partCount + 1, olderName };
    const part = new PartWriter(this.file, { ...head, runtimeName, sdkVersion });
    this.#partCount++;
    this.#asideName = olderName;
    return part;
  }

  /** Whatever has the name from now on is not the part that was begun. */
  disown(): void {
    this.#asideName = undefined;
  }

  /** Deletes the oldest parts, until they and the newest fit the cap. */
  prune(newestBytes: number): void {
    let total = this.#own.reduce((sum, { stats }) => sum + stats.size, newestBytes);
    while (total > this.#settings.maxTotalBytes) {
      const oldest = this.#own.shift();
      if (!oldest) return;
      total -= oldest.stats.size;
      this.#delete(oldest);
    }
  }

  #delete({ path, stats }: OwnFile): void {
    try {
      const now = statSync(path, { throwIfNoEntry: false });
      if (now?.ino !== stats.ino || now.size !== stats.size || now.mtimeMs !== stats.mtimeMs)
        return;
      rmSync(path);
      this.#report(
        "info",
        `deleted ${path}, the oldest part, to stay within recording.max_total_mb`,
      );
    } catch (error) {
      this.#report(
        "warn",
        `${path} is over recording.max_total_mb, and stays: ${messageOf(error)}`,
      );
    }
  }

  /** A copy, or a recording that somebody gave such a name, does not have that name in its head. */
  async #findOwn(): Promise<PartHead | undefined> {
    let newest: PartHead | undefined;
    const unproved: string[] = [];
    for (const { path } of olderFiles(this.file)) {
      const head = await readPartHead(path).catch(() => undefined);
      if (head && isUnderOwnName({ path, head })) {
        this.#own.push({ path, stats: statSync(path) });
        newest = head;
      } else if (head) unproved.push(path);
    }
    if (unproved.length > 0 && this.#settings.maxTotalBytes < Infinity) {
      const which = `${unproved.length} recording(s) beside ${this.file}, such as ${unproved[0] ?? ""},`;
      this.#report("warn", `${which} cannot be proved to be its parts, so they are never deleted`);
    }
    return newest;
  }

  #setAside(): void {
    const number = numberIn(this.#asideName ?? "", this.file);
    const isOwn = number !== undefined && !existsSync(numbered(this.file, number));
    const path = isOwn ? numbered(this.file, number) : this.#nextPath();
    renameSync(this.file, path);
    if (isOwn) this.#own.push({ path, stats: statSync(path) });
  }

  #nextPath(): string {
    return numbered(this.file, (olderFiles(this.file).at(-1)?.number ?? 0) + 1);
  }
}
