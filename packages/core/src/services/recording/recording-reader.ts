import { messageOf } from "../../base/errors.js";
import { endsAllValues, gapSample } from "./gaps.js";
import { CUT_OFF, readPart, type StoredMessage } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { GAP, unmatched } from "./source-names.js";
import { findParts, presentPathOf, type StoredPart, type StoredParts } from "./stored-parts.js";
import type { Sample } from "./types.js";
import { Window, type WindowOptions } from "./window.js";

export interface MessageOptions extends Pick<ReadOptions, "from" | "onProgress" | "onWarning"> {
  /** The newest part is still being written, so that it has no ending is no fault. */
  readonly isUnderWay?: boolean;
  /** Also gives the values that are stated again after a slow disk. */
  readonly withRestated?: boolean;
}

/** A stored recording: a file, with the earlier parts of the same recording that lie beside it. */
export class RecordingReader {
  readonly stored: StoredParts;
  readonly bytes: number;
  /** The units that its channels have given so far. */
  readonly units = new Map<string, string>();
  /** After a whole reading: each file that ended early or is missing, and why. */
  faults: string[] = [];

  static async open(file: string): Promise<RecordingReader> {
    return new RecordingReader(await findParts(file));
  }

  private constructor(stored: StoredParts) {
    this.stored = stored;
    this.bytes = stored.parts.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** The samples in the order that they happened, several at a time. */
  async *batches(
    options: ReadOptions & WindowOptions & MessageOptions = {},
  ): AsyncGenerator<Sample[]> {
    const window = new Window(options);
    for await (const messages of this.messages(options, () => window.isPast)) {
      const samples = messages.flatMap((message) => window.take(message));
      if (samples.length > 0) yield samples;
    }
    for (const text of unmatched(options.sources ?? [], [...window.seen]))
      options.onWarning?.(text);
  }

  /** Every message, until a part begins when `hasEnough`. Where a part is cut short or gone, a gap says so. */
  async *messages(
    options: MessageOptions,
    hasEnough: () => boolean,
  ): AsyncGenerator<StoredMessage[]> {
    const { from, onProgress, onWarning, isUnderWay, withRestated = false } = options;
    const { parts, fault } = this.stored;
    const skipped = countBefore(parts, from);
    let bytesRead = parts.slice(0, skipped).reduce((sum, { bytes }) => sum + bytes, 0);
    const onBytes = (count: number): void => {
      onProgress?.(Math.min(100, (100 * (bytesRead += count)) / this.bytes));
    };
    const onUnit = (source: string, unit: string): void => void this.units.set(source, unit);
    this.faults = [];
    const noteFault = (text: string): void => {
      this.faults.push(text);
      onWarning?.(text);
    };
    if (fault !== undefined) noteFault(fault);

    let lastWhole: number | undefined;
    let lastTime: number | undefined;
    for (const [index, part] of parts.entries()) {
      if (index < skipped) continue;
      if (hasEnough()) break;
      const number = part.head.part;
      const missing = number - 1 - (parts[index - 1]?.head.part ?? 0);
      // A recording that has outgrown its cap lacks its first parts by design.
      if (missing > 0)
        (index > 0 ? noteFault : onWarning)?.(`${missing} part(s) before ${part.path} are gone`);
      const withRepeats = lastWhole !== number - 1;
      let lostFrom = withRepeats ? lastTime : undefined;
      try {
        const reading = { onBytes, onUnit, withRepeats, withRestated };
        for await (const messages of readPart(await presentPathOf(part), reading)) {
          const [first] = messages;
          if (!first) continue;
          const saysSo = first.source === GAP && endsAllValues(first.decode());
          if (lostFrom !== undefined && !saysSo) yield [lossAt(lostFrom)];
          [lostFrom, lastTime] = [undefined, messages.at(-1)?.time];
          yield messages;
        }
        if (lostFrom === undefined) lastWhole = number;
      } catch (error) {
        const isExpected = isUnderWay && index === parts.length - 1 && messageOf(error) === CUT_OFF;
        if (!isExpected) noteFault(`${part.path} ends early, since ${messageOf(error)}`);
      }
    }
  }
}

/** How many of the first parts end before `from`. Only those of the history say when they begin. */
function countBefore(parts: readonly StoredPart[], from: ReadOptions["from"]): number {
  if (!(from instanceof Date)) return 0;
  const later = parts.findIndex(
    ({ head }) => !(head.history && head.history.start < from.getTime()),
  );
  return Math.max(0, (later < 0 ? parts.length : later) - 1);
}

function lossAt(time: number): StoredMessage {
  return { source: GAP, time, type: "int64", decode: () => gapSample(time, 0, "file_lost") };
}
