// What a recorder and its worker thread say to each other.
import type { Sample } from "./types.js";

export interface WriterSettings {
  readonly file: string;
  readonly maxFileBytes: number;
  readonly maxTotalBytes: number;
  readonly runtimeName: string;
  readonly sdkVersion: string;
}

/** Samples side by side in one flat list, which crosses to a thread far faster than objects do. */
export type Batch = unknown[];

const FIELDS = 7;

export function addToBatch(
  batch: Batch,
  { source, time, type, value, quality, measuredAt, metadata }: Sample,
): void {
  batch.push(
    source,
    time,
    type,
    value,
    quality,
    measuredAt,
    isEmpty(metadata) ? undefined : metadata,
  );
}

export function countOf(batch: Batch): number {
  return batch.length / FIELDS;
}

export function* samplesOf(batch: Batch): Generator<Sample> {
  for (let at = 0; at < batch.length; at += FIELDS) {
    const [source, time, type, value, quality, measuredAt, metadata] = batch.slice(at, at + FIELDS);
    yield { source, time, type, value, quality, measuredAt, metadata } as Sample;
  }
}

function isEmpty(labels: object | undefined): boolean {
  for (const _ in labels) return false;
  return true;
}

export type ToWriter =
  { readonly type: "batch"; readonly batch: Batch } | { readonly type: "close" };

export type FromWriter =
  | { readonly type: "opened" }
  | { readonly type: "refused"; readonly code: string; readonly message: string }
  /** The oldest batch that was still out has been dealt with. */
  | { readonly type: "took"; readonly dropped: number }
  | { readonly type: "log"; readonly level: "info" | "warn" | "error"; readonly message: string };
