import type { Command } from "commander";
import { withPluginFlags } from "../plugin-flags.js";
import type { PaletteFlags } from "./tree/write-palette.js";

export function addTreeCommands(program: Command): void {
  const tree = program.command("tree").description("work with behaviour trees");
  withPluginFlags(tree.command("palette"))
    .description("write the node palette that Groot2 imports")
    .argument("[config]", "a runtime file whose nodes, devices and parameters go into the palette")
    .option("--nodes <file>", "a module that exports nodes of your own")
    .option("--no-devices", "start no provider, and so list no device")
    .option("-o, --output <file>", "the file to write (default: stdout)")
    .action(async (config: string | undefined, flags: PaletteFlags) =>
      (await import("./tree/write-palette.js")).writePalette(config, flags),
    );
}
