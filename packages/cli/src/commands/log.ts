import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../collect.js";
import { port } from "../port.js";
import type { ExportFlags } from "./log/export.js";
import type { ReplayFlags } from "./log/replay.js";

/** Seconds from the start of the recording, as milliseconds, or a date with a time. */
function moment(text: string): number | Date {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  if (/^\d{4}-\d\d-\d\dT/.test(text) && !Number.isNaN(Date.parse(text))) return new Date(text);
  throw new InvalidArgumentError(
    "Expected seconds from the start, or a time like 2026-05-01T12:00:00Z.",
  );
}

export function addLogCommands(program: Command): void {
  const log = program.command("log").description("work with recordings");

  log
    .command("info")
    .description("say what a recording holds")
    .argument("<file>")
    .option("--json", "print JSON")
    .action(async (file: string, flags: { json?: boolean }) =>
      (await import("./log/info.js")).info(file, flags),
    );

  log
    .command("export")
    .description("write a recording's samples as text")
    .argument("<file>")
    .addOption(
      new Option("--format <format>", "by default csv, or jsonl for an output named so").choices([
        "csv",
        "jsonl",
      ]),
    )
    .option("--source <name>", "only this one; * stands for any text; may be repeated", collect)
    .option("--from <time>", "seconds from the start, or an ISO 8601 time", moment)
    .option("--to <time>", "likewise", moment)
    .option("-o, --output <file>", "instead of stdout")
    .action(async (file: string, flags: ExportFlags) =>
      (await import("./log/export.js")).exportTo(file, flags),
    );

  log
    .command("replay")
    .description("serve a recording as a machine, or check a tree against it")
    .argument("<file>")
    .option("--config <file>", "a runtime file, for its tree; its providers are not started")
    .option("--check", "report the tree's first call that differs from the recorded ones")
    .option("--json", "with --check, print JSON")
    .option("--port <number>", "replaces http.port; 0 for any free port", port)
    .action(async (file: string, flags: ReplayFlags) =>
      (await import("./log/replay.js")).replay(file, flags),
    );
}
