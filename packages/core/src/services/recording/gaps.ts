// How a recording says what it lacks.
import { EVENTS, GAP, RUNTIME } from "./source-names.js";
import type { Sample } from "./types.js";

export type GapCause =
  /** The disk was too slow, and only values as large as images gave way. */
  | "large_values"
  | "slow_disk"
  | "write_failed"
  | "file_lost"
  | "too_many_sources"
  /** The runtime was down. Nobody counted what it missed. */
  | "not_running"
  /** Only in the history, which goes by the computer's clock: that was set, or the computer slept. */
  | "clock_set";

export function gapSample(time: number, missed: number, cause: GapCause): Sample {
  return { source: GAP, time, type: "int64", value: BigInt(missed), metadata: { cause } };
}

/** Whether it tells what the machine did, which no later sample could make up for. */
export function isEssential({ source, quality }: Sample): boolean {
  // A provider may be named "events" or "runtime", but only its signals have a quality.
  return quality === undefined && (source.startsWith(EVENTS) || source.startsWith(RUNTIME));
}

const TOTAL_CAUSES: readonly unknown[] = [
  "write_failed",
  "file_lost",
  "not_running",
  "clock_set",
] satisfies GapCause[];

/** Whether no value is known after this gap, until its source's next sample. */
export function endsAllValues({ metadata }: Sample): boolean {
  return TOTAL_CAUSES.includes(metadata?.cause);
}
