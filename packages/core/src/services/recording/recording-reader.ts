import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { FORMAT_VERSION, readPartHead, type PartHead } from "./mcap/part-head.js";
import { readPart } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { olderFiles } from "./series.js";
import { matcher, unmatched } from "./source-names.js";
import type { Sample } from "./types.js";

/** A stored recording: a file, with the earlier parts of the same recording that lie beside it. */
export class RecordingReader {
  readonly head: PartHead;
  readonly files: readonly string[];
  readonly bytes: number;
  /** After a whole reading: each file that ended early, and why. */
  faults: string[] = [];

  static async open(given: string): Promise<RecordingReader> {
    const file = resolve(given);
    const head = await headOf(file);
    const files: string[] = [];
    for (const { path } of olderFiles(file)) {
      if ((await readPartHead(path).catch(() => undefined))?.recording === head.recording)
        files.push(path);
    }
    files.push(file);
    const sizes = await Promise.all(files.map(async (path) => (await stat(path)).size));
    return new RecordingReader(
      head,
      files,
      sizes.reduce((sum, size) => sum + size),
    );
  }

  private constructor(head: PartHead, files: readonly string[], bytes: number) {
    this.head = head;
    this.files = files;
    this.bytes = bytes;
  }

  /** The samples in the order that they happened, several at a time. */
  async *batches({ sources, from, to, onProgress, onWarning }: ReadOptions = {}): AsyncGenerator<
    Sample[]
  > {
    const isWanted = matcher(sources);
    let span: readonly [number, number] | undefined;
    let isPast = false;
    const seen = new Set<string>();
    const wants = (source: string, time: number): boolean => {
      seen.add(source);
      span ??= [moment(from, time) ?? -Infinity, moment(to, time) ?? Infinity];
      isPast = time > span[1];
      return time >= span[0] && !isPast && isWanted(source);
    };
    let bytesRead = 0;
    const onBytes = (count: number): void => {
      onProgress?.(Math.min(100, (100 * (bytesRead += count)) / this.bytes));
    };

    this.faults = [];
    for (const [index, file] of this.files.entries()) {
      if (isPast as boolean) break;
      const fault = yield* readPart(file, { wants, onBytes, withRepeats: index === 0 });
      if (fault === undefined) continue;
      this.faults.push(`${file} ends early, since ${fault}`);
      onWarning?.(this.faults.at(-1) ?? "");
    }
    for (const text of unmatched(sources ?? [], [...seen])) onWarning?.(text);
  }
}

function moment(bound: Date | number | undefined, start: number): number | undefined {
  return typeof bound === "number" ? start + bound : bound?.getTime();
}

async function headOf(file: string): Promise<PartHead> {
  const location = { file };
  const head = await readPartHead(file).catch((cause: unknown) => {
    const code = codeOf(cause) === "ENOENT" ? "FILE_NOT_FOUND" : "FILE_UNREADABLE";
    throw new BowlerError(code, `${file} cannot be read: ${messageOf(cause)}`, { cause, location });
  });
  if (!head)
    throw new BowlerError("NOT_A_RECORDING", `${file} is no recording of bowler-sdk's`, {
      location,
    });
  if (head.formatVersion === FORMAT_VERSION) return head;
  const problem = `${file} has format ${head.formatVersion}, from bowler-sdk ${head.sdkVersion}; this version reads format ${FORMAT_VERSION}`;
  throw new BowlerError("UNSUPPORTED_FORMAT", problem, { location });
}
