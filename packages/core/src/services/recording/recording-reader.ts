import { messageOf } from "../../base/errors.js";
import { readPart } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { unmatched } from "./source-names.js";
import { findParts, presentPathOf, type StoredParts } from "./stored-parts.js";
import type { Sample } from "./types.js";
import { Window, type WindowOptions } from "./window.js";

/** A stored recording: a file, with the earlier parts of the same recording that lie beside it. */
export class RecordingReader {
  readonly stored: StoredParts;
  readonly bytes: number;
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
  async *batches(options: ReadOptions & WindowOptions = {}): AsyncGenerator<Sample[]> {
    const { sources = [], onProgress, onWarning } = options;
    const { parts, fault } = this.stored;
    const window = new Window(options);
    let bytesRead = 0;
    const onBytes = (count: number): void => {
      onProgress?.(Math.min(100, (100 * (bytesRead += count)) / this.bytes));
    };
    this.faults = [];
    const noteFault = (text: string): void => {
      this.faults.push(text);
      onWarning?.(text);
    };
    if (fault !== undefined) noteFault(fault);

    let lastWhole: number | undefined;
    for (const [index, part] of parts.entries()) {
      if (window.isPast) break;
      const number = part.head.part;
      const missing = number - 1 - (parts[index - 1]?.head.part ?? 0);
      // A recording that has outgrown its cap lacks its first parts by design.
      if (missing > 0)
        (index > 0 ? noteFault : onWarning)?.(`${missing} part(s) before ${part.path} are gone`);
      try {
        const withRepeats = lastWhole !== number - 1;
        for await (const messages of readPart(await presentPathOf(part), {
          onBytes,
          withRepeats,
        })) {
          const samples = messages.flatMap((message) => window.take(message));
          if (samples.length > 0) yield samples;
        }
        lastWhole = number;
      } catch (error) {
        noteFault(`${part.path} ends early, since ${messageOf(error)}`);
      }
    }
    for (const text of unmatched(sources, [...window.seen])) onWarning?.(text);
  }
}
