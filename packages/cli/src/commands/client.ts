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
      new Option("--url <url>", "the running machine's address")
        .env("BOWLER_URL")
        .default("http://127.0.0.1:8080"),
    )
    .addOption(
      new Option(
        "--token <token>",
        "the machine's token; prefer the variable, since other users can see a flag",
      ).env("BOWLER_API_TOKEN"),
    );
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

  command("devices", "list a running machine's devices, or the signals and functions of one")
    .argument("[handle]", "one device, as provider/device")
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).devices(handle, flags),
    );

  command("state", "print the latest readings")
    .argument(
      "[handle]",
      "provider/device for one device, or provider/device/signal for one signal",
    )
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).state(handle, flags),
    );

  command("call", "call a function of a device")
    .argument("<handle>", "the device, as provider/device")
    .argument("<function>", "the function's name")
    .argument(
      "[arguments...]",
      "the function's arguments, each as name=value, with bytes in base64",
    )
    .option("--lease <token>", "the token of your lease")
    .option("--wait", "for a move, wait until the limb has arrived; Ctrl-C brings it to rest")
    .action(async (handle: string, name: string, pairs: string[], flags: Actions.Flags) =>
      (await actions()).call({ handle, name, pairs }, flags),
    );

  command("watch", "print events until interrupted")
    .argument(
      "[target]",
      "print only the events of this provider, provider/device or provider/device/signal",
    )
    .action(async (target: string | undefined, flags: Actions.Flags) =>
      (await actions()).watch(target, flags),
    );

  command("mode", "print the mode, or change it")
    .argument("[mode]", "the mode to change to: IDLE, MANUAL, AUTO or FAULT")
    .action(async (mode: string | undefined, flags: Actions.Flags) =>
      (await actions()).mode(mode, flags),
    );

  command("alarms", "list the alarms, or acknowledge one")
    .option("--acknowledge <id>", "say that you have seen this alarm")
    .action(async (flags: Actions.Flags) => (await actions()).alarms(flags));

  command(
    "reload",
    "make a running machine read its runtime file and tree again, and apply the changes",
  )
    .option("--restart-tree", "start the tree from its beginning")
    .action(async (flags: ReloadFlags) => (await import("./client/reload.js")).reload(flags));

  command("rearm", "let trees and scripts drive a device again after it was lost")
    .argument(
      "[handle]",
      "the device, as provider/device (default: every lost device that is back)",
    )
    .action(async (handle: string | undefined, flags: Actions.Flags) =>
      (await actions()).rearm(handle, flags),
    );

  command("parameters", "list the behaviour tree's parameters, or set some")
    .argument("[settings...]", "the parameters to set, each as name=value")
    .action(async (pairs: string[], flags: Actions.Flags) =>
      (await import("./client/parameters.js")).parameters(pairs, flags),
    );

  command("history", "print the minimum, mean and maximum of signals over a span of time")
    .argument(
      "<sources...>",
      "the signals, each as provider/device/signal, in which * stands for any text",
    )
    .option(
      "--from <time>",
      "the start, as a date, an ISO 8601 time, or a time ago such as -12h (default: an hour before --to)",
    )
    .option("--to <time>", "the end, in the same forms; a date includes that day (default: now)")
    .option(
      "--points <number>",
      "the most rows to print for each signal",
      wholeNumber(1, 10_000),
      30,
    )
    .action(async (sources: string[], flags: HistoryFlags) =>
      (await import("./client/history.js")).history(sources, flags),
    );

  command(
    "estop",
    "engage the emergency stop, which makes every device safe and holds until it is cleared",
  )
    .argument(
      "[reason...]",
      "why you are stopping; any words are accepted, so that none can delay a stop",
    )
    .option("--clear", "clear the emergency stop instead; nothing moves")
    .option("--reason <text>", "why you are stopping, for the log")
    // A misspelt flag must not hold the stop back. It is reported afterwards.
    .allowUnknownOption()
    .action(async (words: string[], flags: Actions.Flags) => (await actions()).estop(words, flags));
}
