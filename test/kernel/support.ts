import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { connectKernel, serveKernel } from "bowler-sdk/server";
import type { KernelClientOptions, KernelOptions } from "bowler-sdk/server";
import { expect, onTestFinished } from "vitest";
import { fakeProvider, type Fake } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

export async function connect(address: string, options: Partial<KernelClientOptions> = {}) {
  const client = await connectKernel({ address, ...options });
  onTestFinished(() => client.close());
  return client;
}

/** A kernel in this process, whose machine has the motor `p/motor`. */
export async function startKernel(options: KernelOptions = {}) {
  const fake = fakeProvider("p", { devices: [{ id: "motor" }] });
  const machine = await runMachine([fake]);
  const server = await serveKernel(machine.runtime, { port: 0, ...options });
  return {
    ...machine,
    fake,
    server,
    connect: (settings?: Partial<KernelClientOptions>) => connect(server.address, settings),
  };
}

/** Starts the `bowler` command. It is ended with the test. */
export function bowler(args: string[], env: NodeJS.ProcessEnv = {}, cwd?: string) {
  const child = spawn(process.execPath, [join(repoRoot, "dist/entries/bowler.js"), ...args], {
    cwd,
    env: { ...process.env, BOWLER_API_TOKEN: "", ...env },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  const stop = (signal: NodeJS.Signals = "SIGTERM") => (child.kill(signal), ended);
  onTestFinished(async () => {
    // A test that failed may have left it frozen.
    if (process.platform !== "win32") child.kill("SIGCONT");
    await stop();
  });
  return { child, output, ended, stop };
}

/** Resolves once `bowler serve` listens. */
export async function bowlerServe(args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const running = bowler(["serve", "--port", "0", ...args], env);
  await expect.poll(() => running.output.stderr).toMatch(/Kernel Ready.*\n/);
  return { ...running, address: /Kernel Ready: \S+ at (\S+)/.exec(running.output.stderr)![1] };
}

/** A runtime file for `fake` alone. */
export function machineFile(fake: Fake) {
  const text = JSON.stringify({ providers: [fake.entry], http: { enabled: false } });
  return join(tempFolder({ "bowler.yaml": text }), "bowler.yaml");
}
