import { isEssential } from "../gaps.js";
import type { Sample } from "../types.js";
import { McapEncoder } from "./mcap-encoder.js";
import { headMetadata, METADATA_NAME, type PartHead } from "./part-head.js";
import { encodeSample, storedType } from "./sample-codec.js";
import { SCHEMAS, type StoredType } from "./schemas.js";
import { toNanoseconds } from "./time.js";

/** A message with this number repeats a value from the part before, so that each part stands alone. */
export const REPEAT = 0xffff_ffff;
/** A message with this number states a value again after a slow disk, which may have cost its change. */
export const RESTATED = 0xffff_fffe;
/** Channels that no signal gets, so that there is always one for an event or a gap. */
const RESERVED_CHANNELS = 256;

interface Channel {
  readonly type: StoredType;
  readonly id: number;
}

/** Encodes samples as one file of a recording, with a channel for each source and type. */
export class SampleEncoder extends McapEncoder {
  readonly #schemas = new Map<StoredType, number>();
  readonly #channels = new Map<string, Channel[]>();

  constructor(head: PartHead) {
    const metadata = headMetadata(head);
    // The history has an index of its own.
    super({ version: head.sdkVersion, name: METADATA_NAME, metadata, isIndexed: !head.history });
  }

  /**
   * Answers the sample's channel, or undefined if the file has no room for another. `unit` is for a
   * file whose `runtime/devices` does not give it.
   */
  add(sample: Sample, sequence = 0, unit?: string): number | undefined {
    const channel = this.#channelOf(sample, unit);
    if (!channel) return undefined;
    const { time, measuredAt = time } = sample;
    const logTime = toNanoseconds(time);
    const publishTime =
      measuredAt === time || !(measuredAt >= 0 && measuredAt < 1e13)
        ? logTime
        : toNanoseconds(measuredAt);
    this.addMessage({
      channelId: channel.id,
      sequence,
      logTime,
      publishTime,
      data: Buffer.from(encodeSample(sample, channel.type)),
    });
    return channel.id;
  }

  #channelOf(sample: Sample, unit: string | undefined): Channel | undefined {
    const type = storedType(sample);
    const known = this.#channels.get(sample.source) ?? [];
    const fitting = known.find(
      (channel) => channel.type === type || (type === "unknown" && takesNoValue(channel, sample)),
    );
    if (fitting) return fitting;
    const schemaId = this.#schemas.get(type) ?? this.addSchema(...SCHEMAS[type]);
    this.#schemas.set(type, schemaId);
    const free = isEssential(sample) ? 0 : RESERVED_CHANNELS;
    const id = this.addChannel(sample.source, schemaId, { free, unit });
    if (id === undefined) return undefined;
    this.#channels.set(sample.source, [...known, { type, id }]);
    return { type, id };
  }
}

/** Whether a sample without a value can go there. A viewer expects one schema for each topic. */
function takesNoValue({ type }: Channel, { quality }: Sample): boolean {
  return SCHEMAS[type][0].startsWith("bowler.") || (type === "image" && quality !== undefined);
}
