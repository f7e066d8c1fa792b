import { exportRecording, parseDuration, parseNamed } from "@bowler-sdk/core";
import { agoOrOffset, spanFlags } from "../../time-flags.js";
import { checkOutput, formatOf, writeAll, type OutputFlags } from "./export-output.js";
import { progress } from "./progress.js";

export interface ExportFlags extends OutputFlags {
  readonly source?: string[];
}

export async function exportTo(file: string, flags: ExportFlags): Promise<void> {
  const format = formatOf(flags);
  const options = {
    wide: flags.wide,
    everyMs: parseNamed("--every", flags.every, parseDuration),
    sources: flags.source,
    ...spanFlags(flags, "last", agoOrOffset),
    onWarning: (text: string): void => console.error(`WARNING: ${text}`),
    onProgress: progress("Exporting"),
  };
  await checkOutput(file, flags.output);
  const exported: AsyncIterable<string | Uint8Array> =
    format === "mcap"
      ? exportRecording(file, { ...options, format })
      : exportRecording(file, { ...options, format });
  const rest = exported[Symbol.asyncIterator]();
  // The output is opened, and so emptied, only once the recording has proved to be one.
  const first = await rest.next();
  async function* pieces(): AsyncGenerator<string | Uint8Array> {
    if (!first.done) yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  await writeAll(pieces(), flags.output);
}
