import { type Command, Option } from "commander";

/** The options of both `log export` and `runs export`. */
export function withExportOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--format <format>", "by default csv, or what the output's name ends in").choices([
        "csv",
        "jsonl",
        "mcap",
      ]),
    )
    .option("--wide", "CSV with a column for each signal, and a row at a fixed step")
    .option("--every <step>", "that step, such as 500ms, 60s or 1h; 1s by default; implies --wide")
    .option(
      "--from <time>",
      "seconds from the start, a date, an ISO 8601 time, or a time ago such as -12h",
    )
    .option("--to <time>", "likewise; a date includes that day")
    .option("-o, --output <file>", "instead of stdout");
}
