import {
  checkFile,
  type Fault,
  formatFault,
  loadConfig,
  loadTreeNodes,
  type RuntimeConfig,
} from "@bowler-sdk/core";
import { checkVloopFiles } from "../vloop/check-files.js";

export async function check(file: string, nodes?: string): Promise<void> {
  const treeNodes = nodes === undefined ? undefined : await loadTreeNodes(nodes);
  const found = await checkFile(file, { treeNodes });
  if (found.kind === "runtime") await checkVloopFiles(found.config);
  if (found.kind === "runtime") report(summaryOf(found.config, file), found.warnings);
  else
    report(
      found.kind === "robot" ? `Robot valid: ${found.name}` : `Tree valid: ${file}`,
      found.warnings,
    );
}

/** As Anolis does, this looks at no file that the config names. */
export async function checkConfig(file: string): Promise<void> {
  const { config, warnings } = await loadConfig(file);
  report(summaryOf(config), warnings);
}

/** Anolis's tools read this line, and expect nothing in place of a missing name. */
function summaryOf({ runtime, providers, http }: RuntimeConfig, fallbackName = ""): string {
  return `Config valid: ${runtime.name || fallbackName}, ${providers.length} provider(s), port ${http.port}`;
}

function report(summary: string, warnings: readonly Fault[]): void {
  for (const warning of warnings) console.error(`WARNING: ${formatFault(warning)}`);
  console.log(summary);
}
