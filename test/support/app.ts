import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { RuntimeConfigInput } from "bowler-sdk";
import { onTestFinished } from "vitest";
import { tempFolder } from "./files.js";

/** Runs a machine in a process, and a process group, of its own. */
export async function runApp(config: RuntimeConfigInput) {
  const whole = { ...config, runtime: { data_dir: tempFolder(), ...config.runtime } };
  const child = spawn(
    process.execPath,
    [join(import.meta.dirname, "app-main.mjs"), JSON.stringify(whole)],
    { detached: true },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const exited = once(child, "close").then(([code]) => ({ code, stderr }));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value ?? JSON.stringify(await exited));
  const providerPids: number[] = await next();
  return {
    pid: child.pid!,
    exited,
    stderr: () => stderr,
    holdStderr: () => void child.stderr.pause(),
    releaseStderr: () => void child.stderr.resume(),
    providerPids,
    run: (code: string) => (child.stdin.write(`${code}\n`), next()),
  };
}
