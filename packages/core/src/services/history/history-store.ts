import zstd from "@foxglove/wasm-zstd";
import { BowlerError, messageOf } from "../../base/errors.js";
import { gapSample, type GapCause } from "../recording/gaps.js";
import type { Sample } from "../recording/types.js";
import { Archive } from "./archive.js";
import type { Answer, HistorySettings, Notice, Question, Skip } from "./messages.js";
import type { OpenPart } from "./open-part.js";

const HOUR_MS = 3_600_000;
/** Data is deleted a part at a time, and a part that a kill cut off has to be read whole. */
const MAX_PART = { bytes: 16 * 1024 * 1024, ms: 6 * HOUR_MS, share: 1 / 8 };
/** Parts change at multiples of this. */
const ROTATION_MS = 10_000;
/** A clock that was set far ahead by mistake must not make all data look old at once. */
const CLOCK_TRUSTED_AFTER_MS = HOUR_MS;

/** Keeps one history: a part for each unbroken stretch of time, and a new one after any failure. */
export class HistoryStore {
  dropped = 0;
  readonly units = new Map<string, string>();
  readonly #settings: HistorySettings;
  readonly #tell: (notice: Notice) => void;
  readonly #present = new Map<string, Sample>();
  #archive: Archive | undefined;
  #part: OpenPart | undefined;
  #time: number | undefined;
  /** Why no part is open, and how many samples that has cost. */
  #gap: { readonly cause: GapCause; missed: number } = { cause: "not_running", missed: 0 };
  #problem: string | undefined;
  #clockTrustedFrom = -Infinity;
  #hasWarnedOfSources = false;

  constructor(settings: HistorySettings, tell: (notice: Notice) => void) {
    this.#settings = settings;
    this.#tell = tell;
  }

  /** It never rejects. After a failure it may be called again. */
  async open(): Promise<void> {
    await zstd.isLoaded;
    try {
      this.#archive ??= await Archive.open(this.#settings, this.units, (level, message) =>
        this.#tell({ type: "log", level, message }),
      );
    } catch (error) {
      this.#fail("write_failed", messageOf(error));
    }
  }

  /** Times are whole milliseconds, and go back only with `skip`. */
  add(sample: Sample): void {
    this.advance(sample.time);
    this.#present.set(sample.source, sample);
    const part = this.#part;
    if (!part) return this.#lose(1);
    if (part.add(sample, this.units.get(sample.source) ?? "")) part.unsaved++;
    else this.#leaveOut();
    if (part.needsFlush) this.#attempt(() => this.#write(part));
  }

  /** Says that every value has held until `time`. */
  advance(time: number): void {
    const before = this.#time ?? time;
    if (time === this.#time) return;
    const boundary = time - (time % ROTATION_MS);
    const part = this.#part;
    if (part && boundary > before && this.#isFull(part, boundary)) {
      part.advance(boundary);
      this.#attempt(() => {
        this.#finishPart();
        this.#beginPart(boundary, { followsOn: true });
      });
    }
    this.#time = time;
    this.#part?.advance(time);
  }

  /** Goes on at another time, with `latest` in place of those sources' values. */
  skip({ cause, until, missed }: Skip, latest: Iterable<Sample> = []): void {
    this.#attempt(() => this.#finishPart());
    for (const sample of latest) this.#present.set(sample.source, sample);
    this.#gap = { cause, missed: this.#gap.missed + missed };
    this.#time = until;
    if (cause === "clock_set") this.#clockTrustedFrom = until + CLOCK_TRUSTED_AFTER_MS;
    this.flush();
  }

  /** Writes what waits, or tries to go on after a failure. */
  flush(): void {
    const whereabouts = this.#part?.writer.whereabouts() ?? "in_place";
    if (whereabouts !== "in_place") {
      this.#archive?.files.disown();
      this.#lose(this.#part?.writer.savedMessages ?? 0);
      this.#fail("file_lost", "it was deleted, emptied or moved while it was being written");
    }
    this.#attempt(() => {
      if (this.#part) this.#write(this.#part);
      else if (this.#time !== undefined) this.#beginPart(this.#time, { followsOn: false });
    });
  }

  close(): void {
    this.#attempt(() => this.#finishPart());
    this.#time = undefined;
  }

  answer(question: Question): Generator<undefined, Answer> {
    this.flush();
    if (this.#archive) return this.#archive.answer(question);
    throw new BowlerError("HISTORY_UNAVAILABLE", this.#problem ?? "the history is not open");
  }

  #isFull({ writer, start }: OpenPart, time: number): boolean {
    const { maxTotalBytes, keepMs } = this.#settings;
    return (
      writer.size >= Math.min(MAX_PART.bytes, maxTotalBytes * MAX_PART.share) ||
      time - start >= Math.min(MAX_PART.ms, keepMs * MAX_PART.share)
    );
  }

  #beginPart(time: number, { followsOn }: { followsOn: boolean }): void {
    const archive = this.#archive;
    if (!archive) return;
    const lastEnd = archive.end;
    const part = (this.#part = archive.begin(time));
    if (time >= this.#clockTrustedFrom) archive.deleteBefore(time - this.#settings.keepMs);
    // For whoever reads the parts as a recording.
    const { missed, cause } = this.#gap;
    if (!followsOn && (lastEnd !== undefined || missed > 0))
      part.writer.add(gapSample(Math.min(lastEnd ?? time, time), missed, cause));
    for (const sample of this.#present.values())
      part.add({ ...sample, time }, this.units.get(sample.source) ?? "", followsOn);
    this.#write(part);
    this.#gap.missed = 0;
    if (this.#problem === undefined) return;
    this.#tell({
      type: "log",
      level: "info",
      message: `the history in ${archive.files.file} has resumed`,
    });
    this.#tell({ type: "problem", problem: (this.#problem = undefined) });
  }

  #finishPart(): void {
    const part = this.#part;
    if (!part) return;
    part.finish();
    this.#part = undefined;
    part.writer.close();
    this.#archive?.noteFinished(part);
  }

  #write(part: OpenPart): void {
    part.flush();
    this.#archive?.files.prune(part.writer.size, "history.max_total_mb");
  }

  #attempt(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.#fail("write_failed", messageOf(error));
    }
  }

  /** The part stays as it was at its last good write, like one that a kill has cut off. */
  #fail(cause: GapCause, why: string): void {
    this.#gap = { cause, missed: this.#gap.missed };
    this.#lose(this.#part?.unsaved ?? 0);
    this.#part?.writer.abandon();
    this.#part = undefined;
    if (this.#problem !== undefined) return;
    this.#problem = `the history in ${this.#settings.file} cannot be kept: ${why}; the machine runs on, and the history resumes when it can`;
    this.#tell({ type: "problem", problem: this.#problem });
  }

  #lose(count: number): void {
    this.dropped += count;
    this.#gap.missed += count;
  }

  #leaveOut(): void {
    this.dropped++;
    if (this.#hasWarnedOfSources) return;
    this.#hasWarnedOfSources = true;
    const message = "the history holds about 65,000 signals at most; leaving the rest out";
    this.#tell({ type: "log", level: "error", message });
  }
}
