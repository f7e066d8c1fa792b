import { type Command, Option } from "commander";

/** The options of both `log export` and `runs export`. */
export function withExportOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--format <format>",
        "the format to write (default: what the output's name ends in, or else csv)",
      ).choices(["csv", "jsonl", "mcap"]),
    )
    .option("--wide", "write CSV with a column for each signal, and rows at a fixed step")
    .option(
      "--every <step>",
      "the step between rows, such as 500ms, 60s or 1h; implies --wide (default: 1s)",
    )
    .option(
      "--from <time>",
      "the start, as seconds into the recording, a date, an ISO 8601 time, or a time ago such as -12h",
    )
    .option("--to <time>", "the end, in the same forms; a date includes that day")
    .option("-o, --output <file>", "the file to write (default: stdout)");
}
