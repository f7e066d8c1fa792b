// Runs the npm that came with Node, so that the user's registries, tokens and proxies apply.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";

/** Resolves to what npm printed. No package's scripts run. */
export async function npm(args: readonly string[], signal?: AbortSignal): Promise<string> {
  // On Windows the command is a batch file, which only a shell could start.
  const program = join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
  const [command, ...first] = existsSync(program) ? [process.execPath, program] : ["npm"];
  const words = [...first, "--ignore-scripts", "--no-update-notifier", "--loglevel=error", ...args];
  try {
    return (await promisify(execFile)(command, words, { signal, maxBuffer: 2 ** 26 })).stdout;
  } catch (cause) {
    if (signal?.aborted) throw new BowlerError("CANCELLED", "npm was cancelled");
    if (codeOf(cause) === "ENOENT")
      throw new BowlerError("NPM_MISSING", "npm cannot be started; install it", { cause });
    const { stderr } = cause as { stderr?: string };
    const lines = (stderr || messageOf(cause))
      .replaceAll(/^npm (?:error|ERR!) ?/gm, "")
      .split("\n");
    const reason = lines
      .filter(Boolean)
      .slice(0, 4)
      .join("; ")
      .replaceAll(/\/\/[^/@\s]+@/g, "//");
    throw new BowlerError("FETCH_FAILED", `npm ${args[0] ?? ""} failed: ${reason}`, { cause });
  }
}
