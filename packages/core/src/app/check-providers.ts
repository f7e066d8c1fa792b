import type { ProviderConfig } from "../model/config/types.js";
import { checkExecutable } from "../runtime/supervision/executable.js";
import { providerFailure } from "../runtime/supervision/provider-failure.js";

/** Fails as a provider's start would for a missing program or a faulty robot file, but starts none. */
export async function checkProviders(entries: readonly ProviderConfig[]): Promise<void> {
  for (const entry of entries) {
    try {
      if (entry.kind === "command") await checkExecutable(entry.command, entry.args);
      if (entry.kind === "robot") await checkRobotFile(entry.robot);
    } catch (cause) {
      throw providerFailure(entry.id, "failed to start", cause);
    }
  }
}

async function checkRobotFile(file: string): Promise<void> {
  const { readRobotFile } = await import("../robot/file/read-robot-file.js");
  await readRobotFile(file);
}
