import { type Command, Option } from "commander";
import { withPluginFlags } from "../plugin-flags.js";
import { port } from "../port.js";
import type { RunFlags } from "./run/run-machine.js";

/** `anolis-runtime` has no commands: its flags, or no argument at all, stand for `run`. */
export function withAnolisFlags(args: readonly string[]): readonly string[] {
  return /^--(check-)?config(=|$)/.test(args[0] ?? "--config") ? ["run", ...args] : args;
}

export function addRunCommands(program: Command): void {
  program.addHelpText(
    "after",
    `
As anolis-runtime takes them:
  --config <file>        the same as: run <file>
  --check-config <file>  validate a runtime file alone, and exit`,
  );

  withPluginFlags(program.command("run"))
    .description("run a machine until it is interrupted")
    .argument("[config]", "the runtime file (default: bowler.yaml, or else anolis-runtime.yaml)")
    .option("--port <number>", "the HTTP port, in place of http.port; 0 for any free port", port)
    .option("--data-dir <folder>", "the data folder, in place of runtime.data_dir")
    .option("--record <file>", "record everything to an MCAP file")
    .addOption(new Option("--config <file>").hideHelp())
    .addOption(new Option("--check-config [file]").hideHelp())
    .action(async (given: string | undefined, flags: RunFlags, command: Command) => {
      const { config = given, checkConfig } = flags;
      if (checkConfig === undefined) {
        await (await import("./run/run-machine.js")).runMachine(config, flags);
        return;
      }
      const file = checkConfig === true ? config : checkConfig;
      if (file === undefined)
        command.error("error: option '--check-config <file>' argument missing");
      await (await import("./run/check.js")).checkConfig(file);
    });

  program
    .command("check")
    .description("check a runtime file, robot file, URDF or behaviour tree, and start no machine")
    .argument("<file>", "the file to check")
    .option("--nodes <file>", "a module that exports tree nodes of your own")
    .action(async (file: string, { nodes }: { nodes?: string }) =>
      (await import("./run/check.js")).check(file, nodes),
    );
}
