import { discoverDevices, logToStderr } from "@bowler-sdk/core";
import { generateTypes } from "@bowler-sdk/server";
import type { PluginFlags } from "../../plugin-flags.js";
import { writeOutput } from "../../write-output.js";
import { connect, type Flags } from "../client/actions.js";

export interface TypesFlags extends Flags, PluginFlags {
  readonly output?: string;
}

export async function writeTypes(config: string | undefined, flags: TypesFlags): Promise<void> {
  const { frozen, offline } = flags;
  const source =
    config === undefined
      ? connect(flags)
      : await discoverDevices({
          config,
          frozen,
          offline,
          log: logToStderr,
        });
  await writeOutput(await generateTypes(source), flags.output, config);
}
