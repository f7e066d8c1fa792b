import { type Command, Option } from "commander";
import { collect } from "../collect.js";
import { addMachineCommand, withMachineOptions } from "./client.js";
import { withExportOptions } from "./log/export-options.js";
import type * as Actions from "./runs/actions.js";

const actions = (): Promise<typeof Actions> => import("./runs/actions.js");

export function addRunsCommands(program: Command): void {
  const runs = program
    .command("runs")
    .description("open, annotate, close and download a running machine's runs");
  const command = (name: string, description: string): Command =>
    addMachineCommand(runs, name, description);

  command(
    "list",
    "list the runs, newest first, and say whether the data of each is complete",
  ).action(async (flags: Actions.RunFlags) => (await actions()).list(flags));

  command("open", "open a run, record it, and print its id")
    .argument("[label...]", "what to call the run")
    .option("--label <text>", "what to call the run, in place of the argument")
    .option(
      "--param <name=value>",
      "a value to keep with the run, as text; may be repeated",
      collect,
    )
    .action(async (words: string[], flags: Actions.RunFlags) =>
      (await actions()).open(words, flags),
    );

  command("note", "add a note to the open run")
    .argument("<text...>", "the note")
    .option("--type <type>", "what kind of note it is", "note")
    .action(async (words: string[], flags: Actions.RunFlags) =>
      (await actions()).note(words, flags),
    );

  command("close", "close a run, and finish its recording")
    .argument("[id]", "the run to close (default: the open one)")
    .addOption(
      new Option("--reason <reason>", "why the run ended (default: operator_stop)").choices([
        "operator_stop",
        "completed",
        "failed",
        "superseded",
      ]),
    )
    .action(async (id: string | undefined, flags: Actions.RunFlags) =>
      (await actions()).close(id, flags),
    );

  withExportOptions(withMachineOptions(runs.command("export")))
    .description("download a run as CSV, JSON Lines or one MCAP file, even while it is open")
    .argument("[id]", "the run to download (default: the newest)")
    .action(async (id: string | undefined, flags: Actions.RunFlags) =>
      (await actions()).exportRun(id, flags),
    );
}
