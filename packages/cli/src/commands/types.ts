import type { Command } from "commander";
import { withPluginFlags } from "../plugin-flags.js";
import { withMachineOptions } from "./client.js";
import type { TypesFlags } from "./types/write-types.js";

export function addTypesCommand(program: Command): void {
  withPluginFlags(withMachineOptions(program.command("types")))
    .description("write TypeScript declarations for a machine")
    .argument("[config]", "a runtime file; without one, a running machine is asked")
    .option("-o, --output <file>", "the file to write (default: stdout)")
    .action(async (config: string | undefined, flags: TypesFlags) =>
      (await import("./types/write-types.js")).writeTypes(config, flags),
    );
}
