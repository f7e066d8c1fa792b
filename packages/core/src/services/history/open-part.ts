import { MCAP_MAGIC } from "@mcap/core";
import type { PartWriter } from "../recording/mcap/part-writer.js";
import { REPEAT } from "../recording/mcap/sample-encoder.js";
import type { Sample } from "../recording/types.js";
import { addBlock, directoryRecords, emptyLayout, SAMPLES } from "./part-layout.js";
import type { Layout, StoredSource } from "./part-layout.js";
import { jsonRecord, OPCODES, summaryRecord, type SummaryHead } from "./records.js";
import { Summarizer } from "./summarizer.js";
import { goodValue } from "./tallies.js";

/** A query unpacks a whole chunk for any sample in it. */
const MAX_WAITING_BYTES = 128 * 1024;

/** The part of the history that is being written: its samples, their summaries, and where both are. */
export class OpenPart {
  readonly writer: PartWriter;
  readonly start: number;
  /** Of what is in the file. */
  readonly layout: Layout;
  /** How many samples a failed write would lose. */
  unsaved = 0;
  readonly #summarizer: Summarizer;
  readonly #channels = new Set<number>();
  #newSources: StoredSource[] = [];
  #summaries: (SummaryHead & { readonly record: Buffer })[] = [];
  #summaryBytes = 0;
  #firstWaiting: number | undefined;
  #afterLastSample: number;
  #time: number;

  constructor(writer: PartWriter, start: number) {
    this.writer = writer;
    this.start = this.#time = this.#afterLastSample = start;
    this.layout = emptyLayout(start);
    this.#summarizer = new Summarizer(start, (summary) => {
      const record = summaryRecord(summary);
      this.#summaries.push({
        level: summary.level,
        start: summary.start,
        end: summary.end,
        record,
      });
      this.#summaryBytes += record.length;
    });
  }

  get needsFlush(): boolean {
    return this.writer.waiting.bytes + this.#summaryBytes >= MAX_WAITING_BYTES;
  }

  /** False if the file has no room for another source. */
  add(sample: Sample, unit: string, isRepeat = false): boolean {
    const { source, time } = sample;
    const channel = this.writer.add(sample, isRepeat ? REPEAT : 0, unit);
    if (channel === undefined) return false;
    if (!this.#channels.has(channel)) {
      this.#channels.add(channel);
      this.#newSources.push({ channel, name: source, unit });
    }
    this.#summarizer.add(source, { channel, time, value: goodValue(sample), isRepeat });
    this.#firstWaiting ??= time;
    this.#afterLastSample = time + 1;
    return true;
  }

  advance(time: number): void {
    this.#time = time;
    this.#summarizer.advance(time);
  }

  /** Each write ends with a mark of the time, or a steady signal would not be known to have held. */
  flush(): void {
    const { layout, writer } = this;
    const end = this.#end;
    const hasNews = end > layout.end || writer.waiting.messages + this.#summaries.length > 0;
    if (!hasNews && writer.length > 0) return;
    const sources =
      this.#newSources.length > 0 ? [jsonRecord(OPCODES.sources, this.#newSources)] : [];
    const records = [
      ...this.#summaries.map(({ record }) => record),
      ...sources,
      jsonRecord(OPCODES.mark, end),
    ];
    const chunkAt = Math.max(writer.length, MCAP_MAGIC.length);
    writer.flush(records);

    let at = records.reduce((rest, { length }) => rest - length, writer.length);
    if (this.#firstWaiting !== undefined)
      addBlock(layout, SAMPLES, [this.#firstWaiting, this.#afterLastSample, chunkAt, at - chunkAt]);
    for (const { level, start, end, record } of this.#summaries) {
      addBlock(layout, level, [start, end, at, record.length]);
      at += record.length;
    }
    for (const source of this.#newSources) layout.sources.push(source);
    layout.end = end;
    [this.#summaries, this.#newSources, this.#firstWaiting] = [[], [], undefined];
    this.unsaved = this.#summaryBytes = 0;
  }

  /** Writes all but MCAP's own ending. */
  finish(): void {
    this.#summarizer.finish(this.#end);
    this.flush();
    this.writer.flush(directoryRecords(this.layout));
  }

  get #end(): number {
    return Math.max(this.#time, this.#afterLastSample);
  }
}
