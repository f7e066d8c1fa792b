import { execFile } from "node:child_process";
import { join } from "node:path";
import { repoRoot } from "../support/files.js";

/** Runs `bowler robot …` to its end. */
export function bowlerRobot(cwd: string, ...args: string[]) {
  const words = [join(repoRoot, "dist/entries/bowler.js"), "robot", ...args];
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, words, { cwd }, (error, stdout, stderr) =>
      resolve({ code: Number(error?.code ?? 0), stdout, stderr }),
    );
  });
}
