import type { Losses } from "../recording/types.js";

/** Which stretch of the history to give, and how finely. */
export interface HistoryQuery {
  /** Names such as `sim0/tempctl0/tc1_temp`, in which `*` stands for any text. All by default. */
  readonly sources?: readonly string[];
  /** A moment, or milliseconds since the Unix epoch. An hour before `to` by default. */
  readonly from?: Date | number;
  /** The span ends just before it. By default, and at the latest, it ends with the present. */
  readonly to?: Date | number;
  /** The most buckets for each source: 500 by default, and up to 10,000. */
  readonly points?: number;
  readonly signal?: AbortSignal;
}

/** What one signal did from `time` until the next bucket. A boolean counts as 0 or 1. */
export interface HistoryBucket {
  /** Its start, in milliseconds since the Unix epoch. */
  readonly time: number;
  /** These three are undefined if the signal had no good value at all. */
  readonly min: number | undefined;
  /** Each value counts for as long as it held. */
  readonly mean: number | undefined;
  readonly max: number | undefined;
  /** Whether its value is unknown for any of the time, or was not `OK`. */
  readonly gap: boolean;
  /** The share of the time that it had a good value, from 0 to 1. */
  readonly coverage: number;
}

/** One signal's buckets, oldest first. */
export interface HistorySeries {
  readonly source: string;
  readonly unit: string;
  readonly buckets: readonly HistoryBucket[];
}

/** The answer to a {@link HistoryQuery}. Times are milliseconds since the Unix epoch. */
export interface HistorySpan {
  readonly from: number;
  readonly to: number;
  /** Buckets begin at multiples of this, so the first and the last may be shorter. */
  readonly stepMs: number;
  /** Each has the same buckets' times. */
  readonly series: readonly HistorySeries[];
}

/** The past of every numeric signal, which is kept in the data folder across restarts. */
export interface History {
  /** Its newest part. It is a recording, which `exportRecording` reads with the older parts. */
  readonly file: string;
  /** The work is done in another thread, so it delays no control. */
  query(query?: HistoryQuery): Promise<HistorySpan>;
  losses(): Losses;
}
