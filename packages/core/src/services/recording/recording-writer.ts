import zstd from "@foxglove/wasm-zstd";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { sizeOf } from "../../base/queues/size-of.js";
import { gapSample, isEssential, type GapCause } from "./gaps.js";
import type { PartWriter } from "./mcap/part-writer.js";
import { REPEAT, RESTATED } from "./mcap/sample-encoder.js";
import { PartFiles } from "./part-files.js";
import { GAP, hasPresentValue } from "./source-names.js";
import type { Sample } from "./types.js";
import type { FromWriter, WriterSettings, WriterStatus } from "./writer-messages.js";

type Tell = (message: FromWriter) => void;

const MAX_CHUNK_BYTES = 1024 * 1024;
/** The events that are kept for a disk which takes nothing. The newest count. */
const MAX_UNSAVED_BYTES = 16 * 1024 * 1024;
const EVENT_BYTES = 256;

/** Writes one recording: it starts a new part when one is full, and resumes after a full disk. */
export class RecordingWriter {
  readonly #files: PartFiles;
  readonly #maxFileBytes: number;
  readonly #tell: Tell;
  readonly #present = new Map<string, Sample>();
  #part: PartWriter | undefined;
  #status = { dropped: 0, written: 0, isFinished: false };
  #hasNews = false;
  #time = 0;
  #savedUntil = 0;
  /** What has come since the last good write: the essential samples, and a count of the others. */
  #unsaved = { essential: [] as Sample[], bytes: 0, others: 0 };
  /** Set while writes fail. `missed` counts the samples that no gap has yet told of. */
  #failure: { readonly cause: GapCause; missed: number; lost: number } | undefined;
  #leftOut = 0;
  #hasWarnedOfSources = false;

  static async open(settings: WriterSettings, tell: Tell): Promise<RecordingWriter> {
    await zstd.isLoaded;
    try {
      const files = await PartFiles.open(settings, (level, message) =>
        tell({ type: "log", level, message }),
      );
      const writer = new RecordingWriter(files, settings.maxFileBytes, tell);
      writer.#openFirstPart();
      return writer;
    } catch (cause) {
      if (cause instanceof BowlerError) throw cause;
      const problem = `${settings.file} cannot be recorded to: ${messageOf(cause)}`;
      throw new BowlerError("FILE_UNWRITABLE", problem);
    }
  }

  private constructor(files: PartFiles, maxFileBytes: number, tell: Tell) {
    this.#files = files;
    this.#maxFileBytes = maxFileBytes;
    this.#tell = tell;
  }

  get status(): WriterStatus {
    return this.#status;
  }

  get isFailing(): boolean {
    return this.#failure !== undefined;
  }

  add(sample: Sample): void {
    this.#time = sample.time;
    if (hasPresentValue(sample)) this.#present.set(sample.source, sample);
    else this.#present.delete(sample.source);
    const part = this.#failure ? undefined : this.#part;
    if (part && part.add(sample) === undefined) return this.#leaveOut();
    this.#hasNews = true;
    if (isEssential(sample)) this.#keepUnsaved(sample);
    else if (part) this.#unsaved.others++;
    else this.#lose(1);
    if (part && part.waiting.bytes >= Math.min(MAX_CHUNK_BYTES, this.#maxFileBytes / 2))
      this.flush();
  }

  /** Says which values hold after some were dropped. Large ones are left out, since the disk is slow. */
  restate(): void {
    const part = this.#failure ? undefined : this.#part;
    for (const sample of this.#present.values())
      if (typeof sample.value !== "object" && !isEssential(sample))
        part?.add({ ...sample, time: this.#time }, RESTATED);
  }

  flush(): void {
    const whereabouts = this.#part?.whereabouts();
    if (whereabouts === "gone") this.#abandonPart();
    const part = this.#part;
    if (this.#failure || !part) return this.#tryToResume();
    try {
      if (this.#leftOut > 0) part.add(gapSample(this.#time, this.#leftOut, "too_many_sources"));
      this.#write(part);
      this.#leftOut = 0;
      if (whereabouts === "moved") this.#noteMoved();
      else if (!this.#hasNews || part.size < this.#maxFileBytes) return;
      this.#closePart();
      const next = this.#openPart();
      this.#repeatPresentValues(next, REPEAT);
      this.#write(next);
    } catch (error) {
      this.#fail("write_failed", `cannot be written: ${messageOf(error)}`);
    }
  }

  close(): void {
    this.#hasNews = false;
    this.flush();
    try {
      // Without its ending, a file that could not tell of a loss is at least known to be cut off.
      if (this.#failure && (this.#failure.missed > 0 || this.#unsaved.essential.length > 0)) {
        this.#lose(this.#unsaved.essential.length);
        return this.#part?.abandon();
      }
      this.#closePart();
      this.#status.isFinished = true;
    } catch (error) {
      this.#fail("write_failed", `cannot be written: ${messageOf(error)}`);
    }
  }

  /** A disk that is full is no reason not to start, since it may not stay so. */
  #openFirstPart(): void {
    try {
      this.#write(this.#openPart());
    } catch (error) {
      if (codeOf(error) !== "ENOSPC" && codeOf(error) !== "EDQUOT") throw error;
      this.#fail("write_failed", `cannot be written: ${messageOf(error)}`);
    }
  }

  #openPart(): PartWriter {
    this.#hasNews = false;
    return (this.#part = this.#files.begin());
  }

  #closePart(): void {
    const part = this.#part;
    this.#part = undefined;
    if (part) this.#status.written += part.close();
  }

  #write(part: PartWriter): void {
    this.#status.written += part.flush();
    this.#unsaved = { essential: [], bytes: 0, others: 0 };
    this.#savedUntil = this.#time;
    this.#files.prune(part.size, "recording.max_total_mb");
  }

  #repeatPresentValues(part: PartWriter, sequence?: number): void {
    for (const sample of this.#present.values())
      part.add({ ...sample, time: this.#time }, sequence);
  }

  #keepUnsaved(sample: Sample): void {
    const unsaved = this.#unsaved;
    const bytesOf = ({ value }: Sample): number => EVENT_BYTES + sizeOf(value);
    unsaved.essential.push(sample);
    unsaved.bytes += bytesOf(sample);
    if (!this.#failure || unsaved.bytes <= MAX_UNSAVED_BYTES) return;
    const oldest = unsaved.essential.splice(0, Math.ceil(unsaved.essential.length / 8));
    for (const one of oldest) unsaved.bytes -= bytesOf(one);
    const gaps = oldest.filter(({ source }) => source === GAP);
    this.#lose(oldest.length - gaps.length);
    // What these told of is counted already, and must still reach the file.
    for (const { value } of gaps) this.#failure.missed += Number(value);
  }

  /** A disk that is nearly full may take the events and not the present values. */
  #tryToResume(): void {
    const failure = this.#failure;
    if (!failure) return;
    if (this.#tryToWriteUnsaved({ withPresentValues: true })) {
      this.#failure = undefined;
      const message = `recording to ${this.#files.file} has resumed, after a loss of ${failure.lost} samples`;
      this.#tell({ type: "log", level: "info", message });
      this.#tell({ type: "problem", problem: undefined });
    } else if (this.#unsaved.essential.length > 0) {
      this.#tryToWriteUnsaved({ withPresentValues: false });
    }
  }

  #tryToWriteUnsaved({ withPresentValues }: { withPresentValues: boolean }): boolean {
    const failure = this.#failure;
    if (!failure) return true;
    try {
      const part = this.#part ?? this.#openPart();
      // One gap where the values stop being known, and one with the count where they go on.
      if (this.#savedUntil > 0) part.add(gapSample(this.#savedUntil, 0, failure.cause));
      for (const sample of this.#unsaved.essential) part.add(sample);
      part.add(gapSample(this.#time || Date.now(), failure.missed, failure.cause));
      if (withPresentValues) this.#repeatPresentValues(part);
      this.#write(part);
    } catch {
      return false;
    }
    failure.missed = 0;
    return true;
  }

  #abandonPart(): void {
    const saved = this.#part?.savedMessages ?? 0;
    this.#part?.abandon();
    this.#part = undefined;
    this.#files.disown();
    this.#fail("file_lost", "was deleted or emptied while it was being written");
    this.#lose(saved);
  }

  #noteMoved(): void {
    this.#files.disown();
    const message = `${this.#files.file} was moved while it was being written; it is finished where it now lies, and a new part begins`;
    this.#tell({ type: "log", level: "warn", message });
  }

  #fail(cause: GapCause, what: string): void {
    if (!this.#failure) {
      this.#failure = { cause, missed: this.#leftOut, lost: 0 };
      this.#leftOut = 0;
      const problem = `${this.#files.file} ${what}; the machine runs on, and recording resumes when it can`;
      this.#tell({ type: "problem", problem });
    }
    this.#lose(this.#unsaved.others);
    this.#unsaved.others = 0;
  }

  #lose(count: number): void {
    this.#status.dropped += count;
    if (!this.#failure) return;
    this.#failure.missed += count;
    this.#failure.lost += count;
  }

  #leaveOut(): void {
    this.#status.dropped++;
    this.#leftOut++;
    if (this.#hasWarnedOfSources) return;
    this.#hasWarnedOfSources = true;
    const message = "a recording holds about 65,000 sources at most; leaving the rest out";
    this.#tell({ type: "log", level: "error", message });
  }
}
