import { Argument, type Command } from "commander";
import type { MachineTemplate } from "../scaffold/create-machine.js";

const TEMPLATES: readonly MachineTemplate[] = ["arm", "rover", "bench", "app"];

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a new project, which runs with no hardware")
    .addArgument(
      new Argument(
        "<template>",
        "a robot arm, a rover, a lab bench, or an app that uses the library",
      ).choices(TEMPLATES),
    )
    .argument("[folder]", "a new or empty folder (default: this one)")
    .action(async (template: MachineTemplate, folder: string | undefined) =>
      (await import("../scaffold/create-machine.js")).createMachine(template, folder ?? "."),
    );
}
