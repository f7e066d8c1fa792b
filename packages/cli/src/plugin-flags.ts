import type { Command } from "commander";

export interface PluginFlags {
  readonly frozen?: boolean;
  readonly offline?: boolean;
}

/** The flags of a command that may load robots, and so fetch their plugins. */
export function withPluginFlags(command: Command): Command {
  return command
    .option("--frozen", "use exactly the plugins in the lock file, and never change it")
    .option("--offline", "download nothing, and use the plugins in the lock file");
}
