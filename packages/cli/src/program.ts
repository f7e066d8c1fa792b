import { createRequire } from "node:module";
import { Command } from "commander";
import { addBridgeCommand } from "./commands/bridge.js";
import { addClientCommands } from "./commands/client.js";
import { addDisplayCommand } from "./commands/display.js";
import { addDoctorCommand } from "./commands/doctor.js";
import { addInitCommand } from "./commands/init.js";
import { addKernelCommands } from "./commands/kernel.js";
import { addPluginCommands } from "./commands/plugin.js";
import { addLogCommands } from "./commands/log.js";
import { addModbusCommands } from "./commands/modbus.js";
import { addProviderCommands } from "./commands/provider.js";
import { addRobotCommands } from "./commands/robot.js";
import { addRunCommands, withAnolisFlags } from "./commands/run.js";
import { addRunsCommands } from "./commands/runs.js";
import { addScriptCommands } from "./commands/script.js";
import { addTreeCommands } from "./commands/tree.js";
import { addTypesCommand } from "./commands/types.js";
import { addVloopCommands } from "./commands/vloop.js";
import { reportFailure } from "./report-failure.js";

const { version } = createRequire(import.meta.url)("#manifest") as { version: string };

/**
 * Each file in `commands/` adds its commands. It imports the libraries inside its actions, so that
 * `--help` and other commands do not pay for them.
 */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addInitCommand,
  addRunCommands,
  addClientCommands,
  addRunsCommands,
  addTypesCommand,
  addTreeCommands,
  addPluginCommands,
  addProviderCommands,
  addRobotCommands,
  addScriptCommands,
  addKernelCommands,
  addDisplayCommand,
  addVloopCommands,
  addModbusCommands,
  addLogCommands,
  addBridgeCommand,
  addDoctorCommand,
];

/** The `bowler` command with all its subcommands. The manual's list of them is made from this. */
export function createProgram(): Command {
  const program = new Command("bowler")
    .description("Run robots and lab machines")
    .version(`bowler ${version}`)
    .enablePositionalOptions();
  for (const register of COMMANDS) register(program);
  return program;
}

/** Runs one invocation of `bowler` and sets the exit code. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(withAnolisFlags(args), { from: "user" });
  } catch (error) {
    await reportFailure(error);
  }
}
