import { type Command } from "commander";
import { collect } from "../collect.js";
import { port } from "../port.js";
import { withExportOptions } from "./log/export-options.js";
import type { ExportFlags } from "./log/export.js";
import type { ReplayFlags } from "./log/replay.js";

export function addLogCommands(program: Command): void {
  const log = program.command("log").description("work with recordings");

  log
    .command("info")
    .description("say what a recording holds")
    .argument("<file>", "the recording")
    .option("--json", "print JSON")
    .action(async (file: string, flags: { json?: boolean }) =>
      (await import("./log/info.js")).info(file, flags),
    );

  withExportOptions(log.command("export"))
    .description("write a recording as CSV, JSON Lines or one MCAP file")
    .argument("<file>", "the recording")
    .option(
      "--source <name>",
      "export only this source, in which * stands for any text; may be repeated",
      collect,
    )
    .action(async (file: string, flags: ExportFlags) =>
      (await import("./log/export.js")).exportTo(file, flags),
    );

  log
    .command("replay")
    .description("serve a recording as a machine, or check a tree against it")
    .argument("<file>", "the recording")
    .option(
      "--config <file>",
      "a runtime file that gives the tree and the HTTP settings; its providers are not started",
    )
    .option("--check", "report the tree's first call that differs from the recorded ones")
    .option("--json", "with --check, print JSON")
    .option("--port <number>", "the HTTP port, in place of http.port; 0 for any free port", port)
    .action(async (file: string, flags: ReplayFlags) =>
      (await import("./log/replay.js")).replay(file, flags),
    );
}
