import type { RecordedProvider, SourceType } from "./types.js";

/** Which part of a recording to read. */
export interface ReadOptions {
  /** Names, in which `*` stands for any text. All sources by default. */
  readonly sources?: readonly string[];
  /**
   * A moment, or milliseconds from the start of the recording. Both ends count. The values that are
   * in force at `from` come first, with that time.
   */
  readonly from?: Date | number;
  readonly to?: Date | number;
  readonly signal?: AbortSignal;
  /** From 0 to 100. */
  readonly onProgress?: (percent: number) => void;
  /**
   * Is told of a name in `sources` that matches nothing, and of a file that is cut off or damaged. All
   * before that point is still read.
   */
  readonly onWarning?: (message: string) => void;
}

/** What to make of a recording. */
export interface ExportOptions extends ReadOptions {
  /** `mcap` gives one whole file with an index, whatever parts the recording has. */
  readonly format: "csv" | "jsonl" | "mcap";
  /** For CSV: a column for each signal and a row at a fixed step, in place of a line for each sample. */
  readonly wide?: boolean;
  /** That step, 1,000 by default. It implies `wide`. */
  readonly everyMs?: number;
}

/** What a job of the reading thread takes. */
export interface JobOptions extends ReadOptions, Pick<ExportOptions, "everyMs"> {
  /** Its newest part is still being written. */
  readonly isUnderWay?: boolean;
  /** Until this time, a source with no further sample is known to have kept its value. */
  readonly completeUntil?: number;
  /** Ends with an error, after all that could be read, if a part was damaged or gone. */
  readonly failsOnFault?: boolean;
}

/** What a recording holds. Times are milliseconds since the Unix epoch. */
export interface RecordingInfo {
  /** Its parts, oldest first. */
  readonly files: readonly string[];
  /** How many of its parts are gone, as the oldest are once it outgrows its cap. */
  readonly missingParts?: number;
  readonly bytes: number;
  readonly runtimeName: string;
  readonly sdkVersion: string;
  /** Undefined if it has no samples. */
  readonly start: number | undefined;
  readonly end: number | undefined;
  /** Files that are cut off or damaged. */
  readonly faults: readonly string[];
  /** Samples that were lost while it was made. */
  readonly dropped: number;
  readonly providers: readonly RecordedProvider[];
  readonly sources: readonly {
    readonly name: string;
    readonly type: SourceType;
    readonly count: number;
  }[];
}
