import { randomUUID } from "node:crypto";
import { lstatSync, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import zstd from "@foxglove/wasm-zstd";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { readPartHead } from "./mcap/part-head.js";
import { PartWriter, REPEAT } from "./mcap/part-writer.js";
import { numbered, olderFiles } from "./series.js";
import { GAP, hasPresentValue } from "./source-names.js";
import type { Sample } from "./types.js";
import type { WriterSettings } from "./writer-messages.js";

type Report = (level: "info" | "warn" | "error", message: string) => void;

const MAX_CHUNK_BYTES = 1024 * 1024;

/** Writes one recording: it starts a new part when one is full, and resumes after a full disk. */
export class RecordingWriter {
  dropped = 0;
  readonly #settings: WriterSettings;
  readonly #report: Report;
  readonly #id = randomUUID();
  /** Recordings of ours under this name, oldest first. Nothing else is ever deleted. */
  readonly #older: string[];
  readonly #present = new Map<string, Sample>();
  #part: PartWriter | undefined;
  #partCount = 0;
  /** Whether a finished file is in the way of the next part. */
  #mustSetAside: boolean;
  #hasNews = false;
  #time = 0;
  /** Set while writes fail: how many samples that has cost. */
  #missed: number | undefined;
  #hasWarnedOfSources = false;

  static async open(given: WriterSettings, report: Report): Promise<RecordingWriter> {
    await zstd.isLoaded;
    try {
      mkdirSync(dirname(given.file), { recursive: true });
      const existing = statSync(given.file, { throwIfNoEntry: false });
      const isLink = existing?.isFile() && lstatSync(given.file).isSymbolicLink();
      const file = isLink ? realpathSync(given.file) : given.file;
      const isTaken = existing !== undefined && existing.isFile() && existing.size > 0;
      if (isTaken && !(await readPartHead(file))) {
        throw new BowlerError(
          "NOT_A_RECORDING",
          `${file} exists and is no recording, so it is not overwritten`,
        );
      }
      const older: string[] = [];
      for (const { path } of olderFiles(file))
        if (await readPartHead(path).catch(() => undefined)) older.push(path);
      const writer = new RecordingWriter({ ...given, file }, report, older, isTaken);
      writer.#openFirstPart();
      return writer;
    } catch (cause) {
      if (cause instanceof BowlerError) throw cause;
      throw new BowlerError(
        "FILE_UNWRITABLE",
        `${given.file} cannot be recorded to: ${messageOf(cause)}`,
      );
    }
  }

  private constructor(settings: WriterSettings, report: Report, older: string[], isTaken: boolean) {
    this.#settings = settings;
    this.#report = report;
    this.#older = older;
    this.#mustSetAside = isTaken;
  }

  add(sample: Sample): void {
    this.#time = sample.time;
    if (hasPresentValue(sample)) this.#present.set(sample.source, sample);
    else this.#present.delete(sample.source);
    if (this.#missed !== undefined || !this.#part) return this.#lose(1);
    this.#hasNews = true;
    if (!this.#part.add(sample)) this.#noteTooManySources();
    if (this.#part.waiting.bytes >= Math.min(MAX_CHUNK_BYTES, this.#settings.maxFileBytes / 2))
      this.flush();
  }

  flush(): void {
    if (this.#missed !== undefined) return this.#tryToResume();
    const waiting = this.#part?.waiting.messages ?? 0;
    try {
      this.#part?.flush();
    } catch (error) {
      this.#noteFailure(error);
      return this.#lose(waiting);
    }
    if (!this.#hasNews || (this.#part?.size ?? 0) < this.#settings.maxFileBytes) return;
    try {
      this.#closePart();
      this.#repeatPresentValues(this.#openPart(), REPEAT);
    } catch (error) {
      this.#noteFailure(error);
    }
  }

  close(): void {
    if (this.#missed !== undefined) this.#tryToResume();
    try {
      this.#closePart();
    } catch (error) {
      this.#noteFailure(error);
    }
  }

  /** A disk that is full is no reason not to start, since it may not stay so. */
  #openFirstPart(): void {
    try {
      this.#openPart().flush();
    } catch (error) {
      if (codeOf(error) !== "ENOSPC" && codeOf(error) !== "EDQUOT") throw error;
      this.#noteFailure(error);
    }
  }

  #openPart(): PartWriter {
    const { file, runtimeName, sdkVersion } = this.#settings;
    if (this.#mustSetAside && statSync(file, { throwIfNoEntry: false })?.isFile()) {
      const path = numbered(file, (olderFiles(file).at(-1)?.number ?? 0) + 1);
      renameSync(file, path);
      this.#older.push(path);
    }
    this.#mustSetAside = false;
    this.#prune();
    this.#part = new PartWriter(file, {
      recording: this.#id,
      part: this.#partCount + 1,
      runtimeName,
      sdkVersion,
    });
    this.#partCount++;
    this.#hasNews = false;
    return this.#part;
  }

  #closePart(): void {
    const part = this.#part;
    this.#part = undefined;
    this.#mustSetAside ||= part !== undefined;
    part?.close();
  }

  /** Leaves room for the part that is about to begin. */
  #prune(): void {
    const { maxFileBytes, maxTotalBytes } = this.#settings;
    const sizes = this.#older.map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
    let total = sizes.reduce((sum, size) => sum + size, maxFileBytes);
    while (total > maxTotalBytes && this.#older.length > 0) {
      rmSync(this.#older.shift() ?? "", { force: true });
      total -= sizes.shift() ?? 0;
    }
  }

  #repeatPresentValues(part: PartWriter, sequence?: number): void {
    for (const sample of this.#present.values())
      part.add({ ...sample, time: this.#time }, sequence);
  }

  #tryToResume(): void {
    const missed = this.#missed ?? 0;
    try {
      const part = this.#part ?? this.#openPart();
      part.add({
        source: GAP,
        time: this.#time || Date.now(),
        type: "int64",
        value: BigInt(missed),
      });
      this.#repeatPresentValues(part);
      part.flush();
    } catch {
      return;
    }
    this.#missed = undefined;
    this.#report(
      "info",
      `recording to ${this.#settings.file} has resumed, after a loss of ${missed} samples`,
    );
  }

  #noteFailure(error: unknown): void {
    if (this.#missed !== undefined) return;
    this.#missed = 0;
    const problem = `${this.#settings.file} cannot be written: ${messageOf(error)}`;
    this.#report("error", `${problem}; the machine runs on, and recording resumes when it can`);
  }

  #lose(count: number): void {
    this.dropped += count;
    this.#missed = (this.#missed ?? 0) + count;
  }

  #noteTooManySources(): void {
    this.dropped++;
    if (!this.#hasWarnedOfSources)
      this.#report("error", "a recording holds 65,536 sources at most; leaving the rest out");
    this.#hasWarnedOfSources = true;
  }
}
