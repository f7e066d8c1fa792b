import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../collect.js";
import type { RunFlags } from "./provider/run-plugin.js";
import type { TestFlags } from "./provider/test-provider.js";

export function addProviderCommands(program: Command): void {
  const provider = program.command("provider").description("work with ADPP providers");

  provider
    .command("sim")
    .description("run the simulated provider on stdin and stdout, for any ADPP runtime")
    .option("--config <file>", "a file that sets its devices and physics")
    .action(async ({ config }: { config?: string }) => {
      await (await import("@bowler-sdk/core")).serveSimProvider({ config });
    });

  provider
    .command("run")
    .description("run a provider plugin on stdin and stdout, for any ADPP runtime")
    .argument("<plugin>", "the plugin, as @GROUP/NAME@RANGE or a folder such as ./mine")
    .option("--config <file>", "a file with the plugin's settings")
    .option("--check-config <file>", "only check the settings in this file")
    .option("--config-schema", "only print the JSON Schema of the plugin's settings")
    .action(async (plugin: string, flags: RunFlags) =>
      (await import("./provider/run-plugin.js")).runPlugin(plugin, flags),
    );

  provider
    .command("example")
    .description("print example settings that a provider plugin ships, or list its examples")
    .argument("<plugin>", "the plugin, as @GROUP/NAME@RANGE or a folder such as ./mine")
    .argument("[name]", "the example to print")
    .action(async (plugin: string, name: string | undefined) =>
      (await import("./provider/print-example.js")).printExample(plugin, name),
    );

  provider
    .command("create")
    .description("write a new provider's project")
    .argument("<name>", "the provider's name")
    .option("--dir <folder>", "where to write the project (default: the provider's name)")
    .action(async (name: string, flags: { dir?: string }) =>
      (await import("../scaffold/create-provider.js")).createProvider(name, flags),
    );

  provider
    .command("test")
    .description("check any executable against the rules of ADPP")
    .argument("<command...>", "the provider and its arguments; put -- before them")
    .addOption(
      new Option(
        "--level <level>",
        "the conformance level to check (default: the one that the provider advertises)",
      ).choices(["1", "2"]),
    )
    .option("--actuate", "also call functions that actuate, and check safe_state")
    .option("--device <id>", "call only this device's functions; may be repeated", collect)
    .option("--waive <rule>", "skip this rule; may be repeated", collect)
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
