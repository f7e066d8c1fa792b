import { InvalidArgumentError, Option, type Command } from "commander";
import type * as Actions from "./vloop/actions.js";

const actions = (): Promise<typeof Actions> => import("./vloop/actions.js");

function wholeNumber(text: string): number {
  const value = Number(text.replaceAll("_", ""));
  if (text.trim() !== "" && Number.isSafeInteger(value) && value >= 0) return value;
  throw new InvalidArgumentError("Expected a whole number, such as 4096 or 0x807500000.");
}

function withRegion(command: Command): Command {
  return command
    .option("--offset <bytes>", "where the queues begin in the memory", wholeNumber)
    .addOption(
      new Option(
        "--access <way>",
        "how the memory is accessed (default: mmap for a device, or else file)",
      ).choices(["file", "mmap"]),
    );
}

/** The options that say which target is meant: a running one, or only its map. */
function withTarget(command: Command): Command {
  return withRegion(command.option("--memory <file>", "the file or device that holds the queues"))
    .addOption(
      new Option("--map <file>", "work with this parameter map, without any target").conflicts(
        "memory",
      ),
    )
    .option("--timeout <ms>", "how long the target may take to answer", wholeNumber)
    .addOption(
      new Option(
        "--version-form <form>",
        "how a command's version is written; real targets accept only array",
      ).choices(["array", "string"]),
    );
}

export function addVloopCommands(program: Command): void {
  const vloop = program.command("vloop").description("tune a bare-metal control loop");

  withRegion(
    vloop
      .command("target")
      .description("run a simulated target until it is interrupted")
      .requiredOption("--map <file>", "the target's parameter map")
      .requiredOption(
        "--memory <file>",
        "the file for the queues, which is created if it does not exist",
      ),
  )
    .option("--verbose", "print values as they become active, which is the default on a terminal")
    .option("--quirks", "misread and crash on the same input as a real target does")
    .action(async (flags: Actions.RunFlags) => (await actions()).runTarget(flags));

  withTarget(vloop.command("map").description("print the components, with limits and values"))
    .argument("[file]", "a parameter map, in place of --map")
    .option("--json", "print JSON")
    .action(async (file: string | undefined, flags: Actions.Flags) =>
      (await actions()).showMap({ map: file, ...flags }),
    );

  withTarget(vloop.command("set").description("set one parameter"))
    .argument("<name>", "the parameter's full name")
    .argument("<json>", "the parameter's value, as JSON")
    .option("--dry-run", "check the value, and send nothing")
    .action(async (name: string, json: string, flags: Actions.Flags) =>
      (await actions()).setValue(name, json, flags),
    );

  withTarget(
    vloop.command("apply").description("check a preset, show what it changes, and send it"),
  )
    .argument("<file>", "a YAML or JSON preset")
    .option("--dry-run", "check the preset and show what it changes, but send nothing")
    .option("--split", "let a component with over 21 values take them in several steps")
    .action(async (file: string, flags: Actions.Flags) =>
      (await actions()).applyPreset(file, flags),
    );

  withTarget(vloop.command("save").description("write the present values as a preset"))
    .argument(
      "[file]",
      "the file to write, as JSON if it ends in .json and otherwise as YAML (default: stdout)",
    )
    .action(async (file: string | undefined, flags: Actions.Flags) =>
      (await actions()).savePreset(file, flags),
    );

  withTarget(vloop.command("types").description("generate TypeScript types for the parameters"))
    .option("-o, --output <file>", "the file to write (default: stdout)")
    .action(async (flags: Actions.Flags) => (await actions()).writeTypes(flags));
}
