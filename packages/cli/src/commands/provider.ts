import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../collect.js";
import type { TestFlags } from "./provider/test-provider.js";

export function addProviderCommands(program: Command): void {
  const provider = program.command("provider").description("work with ADPP providers");

  provider
    .command("sim")
    .description("be the simulated provider, on stdin and stdout")
    .option("--config <file>", "its devices and physics")
    .action(async ({ config }: { config?: string }) => {
      await (await import("@bowler-sdk/core")).serveSimProvider({ config });
    });

  provider
    .command("create")
    .description("write a new provider's project")
    .argument("<name>")
    .option("--dir <folder>", "where to write it (default: its name)")
    .action(async (name: string, flags: { dir?: string }) =>
      (await import("../scaffold/create-provider.js")).createProvider(name, flags),
    );

  provider
    .command("test")
    .description("check any executable against the rules of ADPP")
    .argument("<command...>", "the provider and its arguments, after --")
    .addOption(
      new Option("--level <level>", "by default, the one it advertises").choices(["1", "2"]),
    )
    .option("--actuate", "also call functions that actuate, and check safe_state")
    .option("--device <id>", "call only this device's functions (repeatable)", collect)
    .option("--waive <rule>", "skip a rule (repeatable)", collect)
    .option("--timeout <ms>", "how long an answer may take (default: 5000)", milliseconds)
    .option("--json", "print the report as JSON")
    .action(async (command: string[], flags: TestFlags) =>
      (await import("./provider/test-provider.js")).testProvider(command, flags),
    );
}

function milliseconds(text: string): number {
  if (/^[1-9]\d{0,7}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a number of milliseconds above 0.");
}
