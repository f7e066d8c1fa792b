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
  command("list", "list the scripts that a running machine's runtime file names").action(
    async (flags: Flags) => (await named()).listScripts(flags),
  );
  command(
    "start",
    "start a script that the runtime file names; it keeps running after this command exits",
  )
    .argument("<name>", "the script's name")
    .action(async (name: string, flags: Flags) =>
      (await named()).changeScript(name, "start", flags),
    );
  command("stop", "end a script, and make the devices that it drove safe")
    .argument("<name>", "the script's name")
    .action(async (name: string, flags: Flags) =>
      (await named()).changeScript(name, "stop", flags),
    );
}

function addRunCommand(script: Command): void {
  const run = script
    .command("run")
    .description("run a script, and print the value that it returns as JSON")
    .argument("<file>", "the script, as a path or as git+URL#REVISION:PATH")
    .argument("[args...]", "the script's arguments; put -- before them")
    .addOption(
      new Option(
        "--config <file>",
        "the runtime file of the machine to start for the script (default: an empty machine)",
      ).conflicts("kernel"),
    )
    .addOption(
      new Option("--data-dir <folder>", "the data folder, in place of runtime.data_dir").conflicts(
        "kernel",
      ),
    )
    .option("--robot <id>", "the script's robot, on a machine that has several")
    .option("--dev <uri=folder>", "use a folder in place of a Git library; may be repeated", pair)
    .option("--env <name=value>", "set a variable in the script's env; may be repeated", pair)
    .option(
      "--memory <mb>",
      "the limit on the script's heap (default: 256)",
      wholeNumber(16, 2 ** 20),
    )
    .option(
      "--stall <ms>",
      "how long the script may compute without yielding (default: 750)",
      wholeNumber(100, 2 ** 31 - 1),
    )
    .option("--inspect [port]", "open a debugger port on loopback", wholeNumber(0, 65_535))
    .option(
      "--inspect-wait",
      "open a debugger port, and start the script only once a debugger has attached",
    );
  withKernelAddress(run, "run the script on the kernel at this address, instead of here").action(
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
