import { spawn } from "node:child_process";
import { once } from "node:events";
import { AdppError, messageOf } from "../model/errors.js";
import type { ProviderCommand } from "./types.js";

const KEPT_OUTPUT = 600;
/** Time to read what it wrote last, when a descendant keeps its output open. */
const DRAIN_MS = 200;

/** One run of a provider, as bytes in and out. */
export interface Peer {
  write(bytes: Uint8Array): void;
  onData(listener: (chunk: Buffer) => void): void;
  endInput(): void;
  kill(): void;
  /** Its exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>;
  lastOutput(): string;
}

export async function spawnPeer({ command, args = [], cwd }: ProviderCommand): Promise<Peer> {
  // It runs in its own process group, so that Ctrl-C cannot end it before it has been made safe.
  const child = spawn(command, args, { cwd, detached: process.platform !== "win32" });
  await once(child, "spawn").catch((cause: unknown) => {
    throw new AdppError("UNAVAILABLE", `${command} cannot be run: ${messageOf(cause)}`, { cause });
  });
  let output = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    output = (output + text).slice(-KEPT_OUTPUT);
  });
  child.stdin.on("error", () => undefined);
  child.on("exit", () => {
    const release = (): void => child.stdio.forEach((stream) => stream?.destroy());
    setTimeout(release, DRAIN_MS).unref();
  });
  return {
    write: (bytes) => void child.stdin.write(bytes),
    onData: (listener) => void child.stdout.on("data", listener),
    endInput: () => void child.stdin.end(),
    kill: () => void child.kill("SIGKILL"),
    exited: new Promise((resolve) => {
      child.on("close", (code, signal) => resolve(code ?? String(signal)));
    }),
    lastOutput: () => output.trim(),
  };
}
