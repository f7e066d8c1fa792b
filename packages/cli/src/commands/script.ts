import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../collect.js";
import { addMachineCommand } from "./client.js";
import type { Flags } from "./client/actions.js";
import type * as Named from "./client/named-scripts.js";
import { withKernelAddress } from "./kernel.js";
import type { ScriptFlags } from "./script/flags.js";
import { wholeNumber } from "../whole-number.js";

function pair(text: string, earlier: string[] = []): string[] {
  if (!/^[^=]+=/.test(text)) throw new InvalidArgumentError("Expected NAME=VALUE.");
  return collect(text, earlier);
}

export function addScriptCommands(program: Command): void {
  const script = program
    .command("script")
    .description("run TypeScript or JavaScript against a machine");
  addRunCommand(script);

  const named = (): Promise<typeof Named> => import("./client/named-scripts.js");
  const command = (name: string, description: string): Command =>
    addMachineCommand(script, name, description);
  command("list", "list the scripts that a running machine's config names").action(
    async (flags: Flags) => (await named()).listScripts(flags),
  );
  command("start", "start one of those; it needs no client to keep running")
    .argument("<name>")
    .action(async (name: string, flags: Flags) =>
      (await named()).changeScript(name, "start", flags),
    );
  command("stop", "end one of those, and make the devices that it drove safe")
    .argument("<name>")
    .action(async (name: string, flags: Flags) =>
      (await named()).changeScript(name, "stop", flags),
    );
}

function addRunCommand(script: Command): void {
  const run = script
    .command("run")
    .description("run a script, and print the value that it returns as JSON")
    .argument("<file>", "a path, or git+URL#REVISION:PATH")
    .argument("[args...]", "for the script; put -- before them")
    .addOption(
      new Option(
        "--config <file>",
        "the machine to start for it (default: an empty one)",
      ).conflicts("kernel"),
    )
    .addOption(new Option("--data-dir <folder>", "replaces runtime.data_dir").conflicts("kernel"))
    .option("--robot <id>", "the script's robot, on a machine that has several")
    .option("--dev <uri=folder>", "use a folder in place of a Git library; repeatable", pair)
    .option("--env <name=value>", "set a script environment variable; repeatable", pair)
    .option("--memory <mb>", "its memory limit (default: 256)", wholeNumber(16, 2 ** 20))
    .option(
      "--stall <ms>",
      "how long it may go without yielding (default: 750)",
      wholeNumber(100, 2 ** 31 - 1),
    )
    .option("--inspect [port]", "open a debugger port on loopback", wholeNumber(0, 65_535))
    .option("--inspect-wait", "the same, and start once a debugger is there");
  withKernelAddress(run, "run it on that kernel, not here").action(
    async (file: string, args: string[], flags: ScriptFlags) => {
      if (flags.kernel === undefined) {
        await (await import("./script/run-here.js")).runHere(file, args, flags);
      } else {
        await (
          await import("./script/run-on-kernel.js")
        ).runOnKernel(flags.kernel, file, args, flags);
      }
    },
  );
}
