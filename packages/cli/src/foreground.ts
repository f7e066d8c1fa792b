import {
  formatLogEntry,
  stopOnExit,
  type LogEntry,
  type Runtime,
  type RuntimeOptions,
} from "@bowler-sdk/core";
import { progressLog } from "./progress-log.js";
import { terminalInteraction } from "./terminal-interaction.js";

/** What ties a machine to the terminal: its log, its questions, its progress and Ctrl-C. */
export type Terminal = Required<Pick<RuntimeOptions, "signal" | "interaction" | "log" | "onEvent">>;

/** Runs what `start` starts until it stops. A signal stops it safely, also during the start. */
export async function runInForeground(
  start: (terminal: Terminal) => Promise<Pick<Runtime, "stop" | "stopped" | "log">>,
): Promise<void> {
  // A log that nobody reads any more is no reason to end a run.
  process.stderr.on("error", () => undefined);
  const interrupted = new AbortController();
  const { signal } = interrupted;
  const starting = start({
    signal,
    interaction: terminalInteraction(),
    log,
    onEvent: progressLog(log),
  });
  const stopped = starting.then((running) => running.stopped);
  stopOnExit({
    stopped,
    async stop() {
      interrupted.abort();
      const running = await starting;
      running.log.info("Stopping");
      await running.stop();
      running.log.info("Shutdown complete");
    },
  });
  await stopped.catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
}

function log(entry: LogEntry): void {
  process.stderr.write(`${formatLogEntry(entry)}\n`);
}
