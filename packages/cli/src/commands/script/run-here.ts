import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  checkShutdown,
  formatLogEntry,
  outputDrained,
  startRuntime,
  stopOnExit,
  valueAsJson,
} from "@bowler-sdk/core";
import { ProgressBars } from "../../progress-bars.js";
import { terminalInteraction } from "../../terminal-interaction.js";
import { scriptSettings, type ScriptFlags } from "./flags.js";

/** Starts a machine, runs one script on it, and stops it. */
export async function runHere(file: string, args: string[], flags: ScriptFlags): Promise<void> {
  const bars = new ProgressBars();
  const interaction = bars.around(terminalInteraction());
  const interrupted = new AbortController();
  const starting = startRuntime({
    config: flags.config,
    dataDir: flags.dataDir ?? (flags.config === undefined ? scratchFolder() : undefined),
    signal: interrupted.signal,
    interaction,
    log(entry) {
      if (entry.level !== "info") bars.print(`${formatLogEntry(entry)}\n`);
    },
    onEvent(event) {
      if (event.type !== "task" || event.providerId === undefined) return;
      bars.show({ ...event, id: event.taskId, state: event.done ? "completed" : "running" });
    },
  });
  const stop = async (): Promise<void> => {
    interrupted.abort();
    await (await starting).stop();
  };
  stopOnExit({ stop, stopped: starting.then(({ stopped }) => stopped) });
  // A signal ends the process before this function does, and the script has then not succeeded.
  process.exitCode = 1;
  const runtime = await starting;
  let value: unknown;
  try {
    value = await runtime.runScript(file, {
      ...scriptSettings(file, flags),
      args,
      onOutput: (text) => bars.print(text),
      onTask: (task) => bars.show(task),
    });
  } finally {
    await runtime.stop();
    await outputDrained();
    // That an output may still be driven matters more than how the script ended.
    checkShutdown(runtime);
  }
  // Only now, since printing may block.
  console.log(valueAsJson(value));
  if (!interrupted.signal.aborted) process.exitCode = 0;
}

/** Without a machine there is no state to keep, and scripts may run side by side. */
function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "bowler-run-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
