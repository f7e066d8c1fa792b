import { createWriteStream, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { BowlerError, exportRecording, isBowlerError } from "@bowler-sdk/core";
import { progress } from "./progress.js";

export interface ExportFlags {
  readonly format?: "csv" | "jsonl";
  readonly source?: string[];
  readonly from?: number | Date;
  readonly to?: number | Date;
  readonly output?: string;
}

export async function exportTo(
  file: string,
  { format, source, from, to, output }: ExportFlags,
): Promise<void> {
  const onWarning = (text: string): void => console.error(`WARNING: ${text}`);
  const options = {
    format: format ?? (/\.(jsonl|ndjson)$/i.test(output ?? "") ? "jsonl" : "csv"),
    sources: source,
    from,
    to,
    onWarning,
    onProgress: progress("Exporting"),
  };
  const pieces = exportRecording(file, options)[Symbol.asyncIterator]();
  // The output is opened, and so emptied, only once the recording has proved to be one.
  const head = String((await pieces.next()).value);
  if (output !== undefined && isSameFile(file, output)) {
    throw new BowlerError(
      "INVALID_ARGUMENT",
      `${output} is the recording itself; name another output`,
    );
  }
  const sink = output === undefined ? process.stdout : createWriteStream(output);
  sink.write(head);
  await pipeline({ [Symbol.asyncIterator]: () => pieces }, sink).catch((cause: unknown) => {
    if (isBowlerError(cause)) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    // The reader, such as `head`, has had enough.
    if (code !== "EPIPE")
      throw new BowlerError("FILE_UNWRITABLE", `the export failed: ${message}`, { cause });
  });
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) =>
    statSync(path, { throwIfNoEntry: false, bigint: true }),
  );
  return first?.ino === second?.ino && first?.dev === second?.dev;
}
