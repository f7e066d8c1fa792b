import { checkShutdown, logToStderr, stopOnExit } from "@bowler-sdk/core";
import type { Runtime, RuntimeOptions } from "@bowler-sdk/core";
import { progressLog } from "./progress-log.js";
import { terminalInteraction } from "./terminal-interaction.js";

/** What ties a machine to the terminal: its log, its questions, its progress and Ctrl-C. */
export type Terminal = Required<Pick<RuntimeOptions, "signal" | "interaction" | "log" | "onEvent">>;

type Running = Pick<Runtime, "stop" | "stopped" | "log"> & Partial<Pick<Runtime, "safety">>;

/**
 * Runs what `start` starts until it stops. A signal stops it safely, also during the start. It
 * rejects if a device did not confirm its safe state.
 */
export async function runInForeground(
  start: (terminal: Terminal) => Promise<Running>,
): Promise<void> {
  // A log that nobody reads any more is no reason to end a run.
  process.stderr.on("error", () => undefined);
  const interrupted = new AbortController();
  const { signal } = interrupted;
  const starting = start({
    signal,
    interaction: terminalInteraction(),
    log: logToStderr,
    onEvent: progressLog(logToStderr),
  });
  const stopped = starting.then(async (running) => {
    await running.stopped;
    checkShutdown(running);
    if (signal.aborted) running.log.info("Shutdown complete");
  });
  stopOnExit({
    stopped,
    async stop() {
      interrupted.abort();
      const running = await starting;
      running.log.info("Stopping");
      await running.stop();
      checkShutdown(running);
    },
  });
  await stopped.catch((error: unknown) => {
    // After a signal, `stopOnExit` reports what matters, and ends the process.
    if (!signal.aborted) throw error;
  });
}
