import type { ScriptOptions } from "@bowler-sdk/core";
import type { AddressFlags } from "../kernel/flags.js";

export interface ScriptFlags extends AddressFlags {
  readonly config?: string;
  readonly dataDir?: string;
  readonly dev?: readonly string[];
  readonly env?: readonly string[];
  readonly memory?: number;
  readonly stall?: number;
  readonly inspect?: number | true;
  readonly inspectWait?: boolean;
  readonly robot?: string;
}

function split(pair: string): [string, string] {
  const at = pair.indexOf("=");
  return [pair.slice(0, at), pair.slice(at + 1)];
}

/** What the flags mean, wherever the script runs. */
export function scriptSettings(
  file: string,
  { robot, dev = [], env = [], memory, stall, inspect, inspectWait }: ScriptFlags,
): Pick<ScriptOptions, "env" | "memoryMb" | "stallMs" | "debug" | "robot"> & {
  syncTo: string | undefined;
  devs: { remote: string; source: string }[];
} {
  const port = typeof inspect === "number" ? inspect : 0;
  return {
    devs: dev.map(split).map(([remote, source]) => ({ remote, source })),
    env: Object.fromEntries(env.map(split)),
    syncTo: file.startsWith("git+") ? process.cwd() : undefined,
    robot,
    memoryMb: memory,
    stallMs: stall,
    debug: inspect !== undefined || inspectWait ? { port, wait: inspectWait } : undefined,
  };
}
