// What a recorder and its worker thread say to each other.
import { slicesOf } from "../../base/turns.js";
import type { RecordedProvider, Sample } from "./types.js";

export interface WriterSettings {
  readonly file: string;
  readonly maxFileBytes: number;
  readonly maxTotalBytes: number;
  /** Whether its parts follow on from those in the file, in place of a new recording. */
  readonly continues: boolean;
  readonly runtimeName: string;
  readonly sdkVersion: string;
}

/** Samples side by side in one flat list, which crosses to a thread far faster than objects do. */
export type Batch = unknown[];

const FIELDS = 7;
/** Handing over more at once would pause the event loop. */
const MAX_BATCH_SAMPLES = 1000;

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

export function isFull(batch: Batch): boolean {
  return countOf(batch) >= MAX_BATCH_SAMPLES;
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
  | { readonly type: "batch"; readonly batch: Batch }
  /** Some of a provider's devices, for the inventory that follows without them. */
  | { readonly type: "devices"; readonly providerId: string; readonly devices: Devices }
  | { readonly type: "inventory"; readonly sample: Sample }
  /** Asks for the present values to be stated again, after readings were dropped. */
  | { readonly type: "restate" }
  | { readonly type: "flush" }
  | { readonly type: "close" };

type Devices = RecordedProvider["devices"];

const DEVICES_PER_MESSAGE = 64;

/** The inventory of a large machine is too much to hand over at once. */
export function* inventoryMessages(sample: Sample): Generator<ToWriter> {
  const providers = providersIn(sample);
  for (const { id: providerId, devices: all } of providers) {
    for (const devices of slicesOf(all, DEVICES_PER_MESSAGE))
      yield { type: "devices", providerId, devices };
  }
  yield { type: "inventory", sample: withDevices(sample, () => []) };
}

export function withDevices(sample: Sample, devicesOf: (providerId: string) => Devices): Sample {
  const providers = providersIn(sample).map((one) => ({ ...one, devices: devicesOf(one.id) }));
  return { ...sample, value: { providers } };
}

function providersIn({ value }: Sample): readonly RecordedProvider[] {
  return (value as { providers: RecordedProvider[] }).providers;
}

export interface WriterStatus {
  readonly dropped: number;
  /** Bytes, in all its parts. */
  readonly written: number;
  readonly isFinished: boolean;
}

export type FromWriter =
  | { readonly type: "opened" }
  | { readonly type: "refused"; readonly code: string; readonly message: string }
  /** The oldest batch or inventory that was still out has been dealt with. */
  | { readonly type: "took"; readonly status: WriterStatus }
  | { readonly type: "flushed"; readonly isWritten: boolean }
  /** Samples are being lost, or no longer are. */
  | { readonly type: "problem"; readonly problem: string | undefined }
  | { readonly type: "log"; readonly level: "info" | "warn" | "error"; readonly message: string };
