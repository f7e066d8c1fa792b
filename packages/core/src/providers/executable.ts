import { access, constants } from "node:fs/promises";
import { isAbsolute } from "node:path";
import type { ProviderConfig } from "../config/types.js";
import { BowlerError, codeOf, messageOf } from "../errors.js";
import { launchable } from "../platform/names.js";
import { providerFailure } from "./provider-failure.js";

/** Fails as the start of a provider would whose program is not there, but starts no other. */
export async function checkExecutables(entries: readonly ProviderConfig[]): Promise<void> {
  // Windows finds a program by rules of its own, which only starting it applies.
  if (process.platform === "win32") return;
  for (const entry of entries) {
    if (entry.kind !== "command") continue;
    const { command } = launchable(entry.command, entry.args);
    if (!isAbsolute(command)) continue;
    await access(command, constants.X_OK).catch((cause: unknown) => {
      throw providerFailure(entry.id, "failed to start", spawnFailure(command, cause));
    });
  }
}

export function spawnFailure(command: string, cause: unknown): BowlerError {
  switch (codeOf(cause)) {
    case "ENOENT":
    case "ENOTDIR": {
      const problem = `the executable ${command} was not found (nor, for a script, its interpreter)`;
      return new BowlerError("EXECUTABLE_NOT_FOUND", problem, { cause });
    }
    case "EACCES": {
      const problem = `${command} may not be executed; if it is a file, try chmod +x`;
      return new BowlerError("NOT_EXECUTABLE", problem, { cause });
    }
    // A batch file needs a shell, which would read the arguments as commands.
    case "EINVAL":
    case "EFTYPE":
    case "ENOEXEC":
    case "UNKNOWN": {
      const problem = `${command} is no program for ${process.platform} on ${process.arch}`;
      const advice = "for a script or a .cmd shim, name the interpreter and put the script in args";
      return new BowlerError("NOT_EXECUTABLE", `${problem}; ${advice}`, { cause });
    }
    default: {
      const problem = `${command} could not be started: ${messageOf(cause)}`;
      return new BowlerError("SPAWN_FAILED", problem, { cause });
    }
  }
}
