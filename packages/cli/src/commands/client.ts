import { type Command, Option } from "commander";
import { wholeNumber } from "../whole-number.js";
import type * as Actions from "./client/actions.js";
import type { ReloadFlags } from "./client/reload.js";
import type { HistoryFlags } from "./client/history.js";

const actions = (): Promise<typeof Actions> => import("./client/actions.js");

/** The options that say which running machine is meant. */
export function withMachineOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--url <url>", "the machine").env("BOWLER_URL").default("http://127.0.0.1:8080"),
    )
    .addOption(new Option("--token <token>", "its bearer token").env("BOWLER_API_TOKEN"));
}

/** Adds a command that asks a running machine, and can print its answer as JSON. */
export function addMachineCommand(parent: Command, name: string, description: string): Command {
  return withMachineOptions(parent.command(name))
    .description(description)
    .option("--json", "print JSON");
}

export function addClientCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    addMachineCommand(program, name, description);

  command("devices", "list a running machine's devices, or what one of them offers")
    .argument("[handle]", "provider/device")
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).devices(handle, flags),
    );

  command("state", "print the latest readings")
    .argument("[handle]", "only this device's, or only the one of PROVIDER/DEVICE/SIGNAL")
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).state(handle, flags),
    );

  command("call", "call a function of a device")
    .argument("<handle>", "provider/device")
    .argument("<function>", "its name")
    .argument("[arguments...]", "each as name=value; bytes in base64")
    .option("--lease <token>", "the token of your lease")
    .option("--wait", "wait until the limb has arrived; Ctrl-C brings it to rest")
    .action(async (handle: string, name: string, pairs: string[], flags: Actions.Flags) =>
      (await actions()).call({ handle, name, pairs }, flags),
    );

  command("watch", "print events until interrupted")
    .argument("[target]", "only those of provider, provider/device or provider/device/signal")
    .action(async (target: string | undefined, flags: Actions.Flags) =>
      (await actions()).watch(target, flags),
    );

  command("mode", "print the mode, or change it")
    .argument("[mode]", "IDLE, MANUAL, AUTO or FAULT")
    .action(async (mode: string | undefined, flags: Actions.Flags) =>
      (await actions()).mode(mode, flags),
    );

  command("alarms", "list the alarms, or acknowledge one")
    .option("--acknowledge <id>", "say that you have seen this alarm")
    .action(async (flags: Actions.Flags) => (await actions()).alarms(flags));

  command("reload", "have a running machine read its file again, and apply what has changed")
    .option("--restart-tree", "start the tree from its beginning")
    .action(async (flags: ReloadFlags) => (await import("./client/reload.js")).reload(flags));

  command("rearm", "let trees and scripts drive a device again after it was lost")
    .argument("[handle]", "provider/device; by default all that are back")
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).rearm(handle, flags),
    );

  command("parameters", "list the runtime parameters, or set some")
    .argument("[settings...]", "each as name=value")
    .action(async (pairs: string[], flags: Actions.Flags) =>
      (await import("./client/parameters.js")).parameters(pairs, flags),
    );

  command("history", "print the minimum, mean and maximum of signals over a span of time")
    .argument("<sources...>", "each as provider/device/signal; * stands for any text")
    .option(
      "--from <time>",
      "a date, an ISO 8601 time, or a time ago such as -12h (default: an hour before --to)",
    )
    .option("--to <time>", "likewise; a date includes that day (default: now)")
    .option("--points <number>", "the most rows for each source", wholeNumber(1, 10_000), 30)
    .action(async (sources: string[], flags: HistoryFlags) =>
      (await import("./client/history.js")).history(sources, flags),
    );

  command("estop", "make every device safe, and latch the stop")
    .argument("[reason...]", "the same as --reason, so that no stray word holds a stop up")
    .option("--clear", "release the latch instead; nothing moves")
    .option("--reason <text>", "for the log")
    // A misspelt flag must not hold the stop back. It is reported afterwards.
    .allowUnknownOption()
    .action(async (words: string[], flags: Actions.Flags) => (await actions()).estop(words, flags));
}
