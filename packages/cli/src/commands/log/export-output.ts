import { createWriteStream, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { BowlerError, isBowlerError, recordingIdOf } from "@bowler-sdk/core";
import type { ExportOptions } from "@bowler-sdk/core";

export interface OutputFlags {
  readonly format?: ExportOptions["format"];
  readonly wide?: boolean;
  readonly every?: string;
  readonly from?: string;
  readonly to?: string;
  readonly output?: string;
}

export function formatOf({ format, output }: OutputFlags): ExportOptions["format"] {
  const named = /\.(jsonl|ndjson)$/i.test(output ?? "")
    ? "jsonl"
    : /\.mcap$/i.test(output ?? "")
      ? "mcap"
      : "csv";
  if (format === "mcap" && output === undefined && process.stdout.isTTY)
    throw new BowlerError("INVALID_ARGUMENT", "MCAP is not text; name a file with -o");
  return format ?? named;
}

/** Refuses an output that is any part of the recording, under any name. */
export async function checkOutput(recording: string, output: string | undefined): Promise<void> {
  if (output === undefined) return;
  const [source, target] = [recording, output].map((path) => {
    try {
      return statSync(path, { bigint: true });
    } catch {
      return undefined;
    }
  });
  // A pipe or a device must not be read from.
  if (target && !target.isFile()) return;
  const isSame = target !== undefined && source?.ino === target.ino && source.dev === target.dev;
  const id =
    isSame || (!target && !/\.mcap$/i.test(output)) ? undefined : await recordingIdOf(output);
  if (isSame || (id !== undefined && id === (await recordingIdOf(recording))))
    throw new BowlerError(
      "INVALID_ARGUMENT",
      `${output} is part of the recording itself; name another output`,
    );
}

export async function writeAll(
  pieces: AsyncIterable<string | Uint8Array>,
  output: string | undefined,
): Promise<void> {
  const sink = output === undefined ? process.stdout : createWriteStream(output);
  await pipeline(pieces, sink).catch((cause: unknown) => {
    if (isBowlerError(cause)) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    // The reader, such as `head`, has had enough.
    if (code !== "EPIPE")
      throw new BowlerError("FILE_UNWRITABLE", `the export failed: ${message}`, { cause });
  });
}
