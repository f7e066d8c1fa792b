import { spawn } from "node:child_process";

const KEPT_CHARACTERS = 16_384;

export interface RunOptions {
  readonly cwd?: string;
  readonly signal?: AbortSignal;
  readonly timeoutMs: number;
  readonly onOutput?: (output: string) => void;
}

/** Runs a program with no shell, and gives the end of what it printed. */
export function run(
  [program = "", ...args]: readonly string[],
  { cwd, signal, timeoutMs, onOutput }: RunOptions,
): Promise<{ ok: boolean; output: string }> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      signal,
      timeout: timeoutMs,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
      // What it prints is matched against English words.
      env: { ...process.env, LC_ALL: "C" },
    });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        output = (output + text).slice(-KEPT_CHARACTERS);
        onOutput?.(output);
      });
    }
    child.on("error", reject);
    child.on("close", (code) => {
      const ending = child.killed ? `\n(stopped after ${timeoutMs} ms)` : "";
      resolve({ ok: code === 0, output: output.trim() + ending });
    });
  });
}
