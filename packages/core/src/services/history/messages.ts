// What the history's thread and the machine's say to each other.
import type { GapCause } from "../recording/gaps.js";
import type { Batch } from "../recording/writer-messages.js";
import type { BucketNumbers } from "./buckets.js";

export interface HistorySettings {
  readonly file: string;
  readonly keepMs: number;
  readonly maxTotalBytes: number;
  readonly runtimeName: string;
  readonly sdkVersion: string;
}

/** A query, checked and with its defaults. Times are whole milliseconds. */
export interface Question {
  readonly sources: readonly string[];
  readonly from: number;
  readonly to: number;
  /** Whether a sample at `to` counts too, as one at this very moment must. */
  readonly includesEnd: boolean;
  readonly points: number;
}

export interface Answer extends BucketNumbers {
  readonly sources: readonly (readonly [name: string, unit: string])[];
}

/** A stretch of time that the history does not tell of. It began at the last time that was given. */
export interface Skip {
  readonly cause: GapCause;
  readonly until: number;
  readonly missed: number;
}

export type ToHistory =
  /** `time` is how far the machine has got, and `units` are those of sources that are new. */
  | {
      readonly type: "batch";
      readonly batch: Batch;
      readonly units: readonly (readonly [source: string, unit: string])[];
      readonly time: number;
    }
  /** `latest` has the last sample of each source that changed meanwhile. */
  | { readonly type: "skip"; readonly skip: Skip; readonly latest: Batch }
  | { readonly type: "question"; readonly id: number; readonly question: Question }
  | { readonly type: "cancel"; readonly id: number }
  | { readonly type: "close" };

/** What the store has to say by itself. */
export type Notice =
  | { readonly type: "problem"; readonly problem: string | undefined }
  | { readonly type: "log"; readonly level: "info" | "warn" | "error"; readonly message: string };

export type FromHistory =
  | Notice
  /** A batch of `count` samples has been dealt with. `dropped` is the thread's own total. */
  | { readonly type: "took"; readonly count: number; readonly dropped: number }
  | { readonly type: "answer"; readonly id: number; readonly answer: Answer }
  | {
      readonly type: "refused";
      readonly id: number;
      readonly code: string;
      readonly message: string;
    };
