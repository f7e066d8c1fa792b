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
