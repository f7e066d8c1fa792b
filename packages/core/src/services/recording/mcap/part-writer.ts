import { closeSync, fdatasync, fdatasyncSync, fstatSync, ftruncateSync } from "node:fs";
import { openSync, statSync, writeSync } from "node:fs";
import { isEssential } from "../gaps.js";
import type { Sample } from "../types.js";
import { McapEncoder } from "./mcap-encoder.js";
import { FORMAT_VERSION, METADATA_NAME, type PartHead } from "./part-head.js";
import { encodeSample, storedType } from "./sample-codec.js";
import { SCHEMAS, type StoredType } from "./schemas.js";
import { toNanoseconds } from "./time.js";

/** A message with this number repeats a value from the part before, so that each part stands alone. */
export const REPEAT = 0xffff_ffff;
const SYNC_INTERVAL_MS = 5000;
/** Channels that no signal gets, so that there is always one for an event or a gap. */
const RESERVED_CHANNELS = 256;

interface Channel {
  readonly type: StoredType;
  readonly id: number;
}

/** One file of a recording. A failed write leaves it as it was, and the next may succeed. */
export class PartWriter {
  readonly #file: string;
  readonly #fd: number;
  readonly #isFile: boolean;
  readonly #encoder: McapEncoder;
  readonly #schemas = new Map<StoredType, number>();
  readonly #channels = new Map<string, Channel[]>();
  #isSynced = true;
  #syncedAt = -Infinity;

  constructor(
    file: string,
    { recording, part, olderName, runtimeName, sdkVersion }: Required<PartHead>,
  ) {
    this.#file = file;
    this.#fd = openSync(file, "w");
    this.#isFile = fstatSync(this.#fd).isFile();
    const metadata = {
      format_version: String(FORMAT_VERSION),
      recording,
      part: String(part),
      older_name: olderName,
      runtime_name: runtimeName,
    };
    this.#encoder = new McapEncoder(sdkVersion, METADATA_NAME, metadata);
  }

  get size(): number {
    return this.#encoder.size + this.#encoder.indexSize;
  }

  get waiting(): McapEncoder["waiting"] {
    return this.#encoder.waiting;
  }

  get savedMessages(): number {
    return this.#encoder.messageCount;
  }

  /** Writes to a file that has been deleted succeed, so this is the only way to learn of it. */
  whereabouts(): "in_place" | "moved" | "gone" {
    if (!this.#isFile) return "in_place";
    try {
      const open = fstatSync(this.#fd);
      if (open.nlink === 0 || open.size < this.#encoder.size) return "gone";
      const named = statSync(this.#file, { throwIfNoEntry: false });
      return named?.ino === open.ino && named.dev === open.dev ? "in_place" : "moved";
    } catch {
      // The next write says what is wrong.
      return "in_place";
    }
  }

  /** False if the file has no room for another source. */
  add(sample: Sample, sequence = 0): boolean {
    const channel = this.#channelOf(sample);
    if (!channel) return false;
    const { time, measuredAt = time } = sample;
    const logTime = toNanoseconds(time);
    const publishTime =
      measuredAt === time || !(measuredAt >= 0 && measuredAt < 1e13)
        ? logTime
        : toNanoseconds(measuredAt);
    this.#encoder.addMessage({
      channelId: channel.id,
      sequence,
      logTime,
      publishTime,
      data: Buffer.from(encodeSample(sample, channel.type)),
    });
    return true;
  }

  /** Answers the bytes that it wrote. If it throws, the waiting messages are lost. */
  flush(): number {
    const piece = this.#encoder.takeChunk();
    if (piece.bytes.length > 0) this.#append(piece.bytes);
    piece.commit();
    this.#isSynced &&= piece.bytes.length === 0;
    if (!this.#isSynced && performance.now() - this.#syncedAt >= SYNC_INTERVAL_MS) {
      [this.#isSynced, this.#syncedAt] = [true, performance.now()];
      // Against a power cut. It is not waited for, since a memory card can take seconds.
      fdatasync(this.#fd, () => undefined);
    }
    return piece.bytes.length;
  }

  /** Answers the bytes that it wrote. If it throws, the file is closed without its index. */
  close(): number {
    try {
      const flushed = this.flush();
      const ending = this.#encoder.ending();
      this.#append(ending);
      if (this.#isFile) fdatasyncSync(this.#fd);
      return flushed + ending.length;
    } finally {
      this.abandon();
    }
  }

  /** Closes it without its ending, so that it reads as cut off. */
  abandon(): void {
    closeSync(this.#fd);
  }

  #append(bytes: Uint8Array): void {
    const { size } = this.#encoder;
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(
          this.#fd,
          bytes,
          done,
          bytes.length - done,
          this.#isFile ? size + done : null,
        );
      }
    } catch (error) {
      if (this.#isFile) ftruncateSync(this.#fd, size);
      throw error;
    }
  }

  #channelOf(sample: Sample): Channel | undefined {
    const type = storedType(sample);
    const known = this.#channels.get(sample.source) ?? [];
    const fitting = known.find(
      (channel) => channel.type === type || (type === "unknown" && takesNoValue(channel, sample)),
    );
    if (fitting) return fitting;
    const schemaId = this.#schemas.get(type) ?? this.#encoder.addSchema(...SCHEMAS[type]);
    this.#schemas.set(type, schemaId);
    const id = this.#encoder.addChannel(
      sample.source,
      schemaId,
      isEssential(sample) ? 0 : RESERVED_CHANNELS,
    );
    if (id === undefined) return undefined;
    this.#channels.set(sample.source, [...known, { type, id }]);
    return { type, id };
  }
}

/** Whether a sample without a value can go there. A viewer expects one schema for each topic. */
function takesNoValue({ type }: Channel, { quality }: Sample): boolean {
  return SCHEMAS[type][0].startsWith("bowler.") || (type === "image" && quality !== undefined);
}
