import { resolve } from "node:path";
import { checkPluginFolder, type PluginCheckOptions } from "@bowler-sdk/plugins";
import { printChecks } from "../../print-checks.js";

export interface TestFlags extends Pick<PluginCheckOptions, "waive"> {
  readonly json?: boolean;
}

export async function testPlugin(folder: string, { waive, json }: TestFlags): Promise<void> {
  const cutShort = (): void => {
    console.error("ERROR: [PLUGIN_FAILED] the plugin ended the process, or never finished loading");
    process.exitCode = 1;
  };
  process.on("exit", cutShort);
  const report = await checkPluginFolder(folder, { waive }).finally(() => {
    process.off("exit", cutShort);
  });
  printChecks(resolve(folder), report, { json });
}
