import { describeRecording, type RecordingInfo } from "@bowler-sdk/core";
import { stringifyJson } from "@bowler-sdk/server";
import { printable, table, type Row } from "../../table.js";
import { progress } from "./progress.js";

export async function info(file: string, { json }: { json?: boolean }): Promise<void> {
  const found = await describeRecording(file, { onProgress: progress("Reading") });
  console.log(json ? stringifyJson(found) : summary(found));
}

function summary(found: RecordingInfo): string {
  const {
    files,
    missingParts = 0,
    bytes,
    runtimeName,
    sdkVersion,
    start,
    end = 0,
    faults,
    dropped,
    providers,
    sources,
  } = found;
  const samples = sources.reduce((sum, { count }) => sum + count, 0);
  const facts: Row[] = [
    ["Machine", `${runtimeName || "(no name)"}, on bowler-sdk ${sdkVersion}`],
    [
      "Files",
      `${files.length}, ${(bytes / 1024 / 1024).toFixed(2)} MB${missingParts > 0 ? `; ${missingParts} more are gone` : ""}`,
    ],
    [
      "Time",
      start === undefined
        ? "none"
        : `${new Date(start).toISOString()}, for ${((end - start) / 1000).toFixed(1)} s`,
    ],
    ["Samples", `${samples}${dropped > 0 ? `; ${dropped} more were lost` : ""}`],
    ...faults.map((fault) => ["Warning", fault]),
    ...providers.flatMap(({ id, name, version, devices, plugins }) => [
      ["Provider", `${id}: ${name} ${version}, ${devices.length} device(s)`],
      ...Object.entries(plugins).map(([plugin, at]) => ["  Plugin", `${plugin}@${at}`]),
    ]),
  ];
  const rows = sources.map(({ name, type, count }) => [name, type, String(count)]);
  const clean = (lines: Row[]): string => table(lines.map((row) => row.map(printable)));
  return `${clean(facts)}\n\n${clean([["SOURCE", "TYPE", "SAMPLES"], ...rows])}`;
}
