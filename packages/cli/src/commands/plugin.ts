import type { KnownPluginKind } from "@bowler-sdk/plugins";
import { Argument, type Command } from "commander";
import { collect } from "../collect.js";
import type { CreateFlags } from "../scaffold/create-plugin.js";
import type * as Manage from "./plugin/manage.js";
import type { TestFlags } from "./plugin/test-plugin.js";

const KINDS: readonly KnownPluginKind[] = [
  "device",
  "resource",
  "toolchain",
  "simulator",
  "provider",
];

const manage = (): Promise<typeof Manage> => import("./plugin/manage.js");

export function addPluginCommands(program: Command): void {
  const plugin = program.command("plugin").description("install, list, write and test plugins");

  plugin
    .command("install")
    .description("install a plugin, in place of any other version of it")
    .argument(
      "<spec...>",
      "the plugins, each as @GROUP/NAME@RANGE, @GROUP/NAME@TAG, a tarball, a folder or a Git URL",
    )
    .option(
      "--allow-scripts <package>",
      "run this package's install scripts; may be repeated",
      collect,
    )
    .action(async (specs: string[], flags: { allowScripts?: string[] }) =>
      (await manage()).install(specs, flags),
    );

  plugin
    .command("list")
    .description("list the installed and the bundled plugins")
    .option(
      "--group <pattern>",
      "list only plugins whose whole group matches this regular expression",
    )
    .option(
      "--name <pattern>",
      "list only plugins whose whole name matches this regular expression",
    )
    .option("--version <range>", "list only plugins whose version is in this semver range")
    .option("--json", "print JSON")
    .action(async (flags: Manage.ListFlags) => (await manage()).list(flags));

  plugin
    .command("search")
    .description("search for plugins in the registries that .npmrc names")
    .argument("[words...]", "the words to search for")
    .option("--json", "print JSON")
    .action(async (words: string[], flags: { json?: boolean }) =>
      (await manage()).search(words.join(" "), flags),
    );

  plugin
    .command("remove")
    .description("remove an installed plugin")
    .argument("<name...>", "the plugins to remove")
    .action(async (names: string[]) => (await manage()).remove(names));

  plugin
    .command("clear")
    .description("remove every installed plugin")
    .action(async () => (await manage()).clear());

  plugin
    .command("create")
    .description("write a new plugin's project")
    .addArgument(new Argument("<kind>", "the kind of plugin").choices(KINDS))
    .argument(
      "<name>",
      "the plugin's name, as NAME or @GROUP/NAME; bowler-plugin-KIND- is put in front of NAME",
    )
    .option("--dir <folder>", "where to write the project (default: the package's name)")
    .option("--driver", "for a device plugin, write one that talks to its hardware itself")
    .option("--i2c", "for a resource plugin, write one for chips on an I2C bus, which needs no C")
    .action(async (kind: KnownPluginKind, name: string, flags: CreateFlags) =>
      (await import("../scaffold/create-plugin.js")).createPlugin(kind, name, flags),
    );

  plugin
    .command("test")
    .description("check a built plugin against the rules of its kind")
    .argument("[folder]", "the plugin's folder", ".")
    .option("--config <file>", "for a provider plugin, the settings to run it with")
    .option("--serial <path>", "for a driver, the port of real hardware to test it on")
    .option("--baud <rate>", "the speed of that port (default: the driver's)")
    .option("--robot <file>", "the robot file that says what is on that port")
    .option(
      "--actuate",
      "also command a provider's devices, or hold and release a driver's hardware",
    )
    .option("--waive <rule>", "skip this rule; may be repeated", collect)
    .option("--json", "print the report as JSON")
    .action(async (folder: string, flags: TestFlags) =>
      (await import("./plugin/test-plugin.js")).testPlugin(folder, flags),
    );
}
