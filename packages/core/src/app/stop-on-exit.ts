import { inspect } from "node:util";
import { codeOf, isBowlerError } from "../base/errors.js";
import { outputDrained, writeStderr } from "../base/terminal-output.js";
import { checkConfirmed } from "../runtime/safety/safe-state.js";
import type { Runtime } from "./runtime.js";

type Stoppable = Pick<Runtime, "stop" | "stopped"> & Partial<Pick<Runtime, "safety">>;

/** The signals by which a terminal or a service manager ends a program. */
const EXIT_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"] as const;

/** All of them must be safe before the process may end. */
const guarded = new Set<Stoppable>();
let isExiting = false;
let hasUncaughtError = false;

/** Whether the process is ending because of an error, and not because somebody asked. */
export function isCrashing(): boolean {
  return hasUncaughtError;
}

/**
 * Makes the machine safe and ends the process on SIGINT, SIGTERM, SIGHUP or SIGQUIT, and after an
 * uncaught error. A second signal does not cut that short. The exit code is 1 after an error, or if
 * a device did not confirm its safe state; either is printed.
 *
 * @returns The function that undoes it. It is also undone when the runtime has stopped.
 *
 * @example
 * ```ts
 * import { startRuntime, stopOnExit } from "bowler-sdk";
 *
 * const runtime = await startRuntime({ config: "bowler.yaml" });
 * stopOnExit(runtime); // Ctrl-C now makes the machine safe first
 * ```
 */
export function stopOnExit(
  runtime: Pick<Runtime, "stop" | "stopped"> & Partial<Pick<Runtime, "safety">>,
): () => void {
  if (guarded.size === 0) listen("on");
  guarded.add(runtime);
  const undo = (): void => {
    if (guarded.delete(runtime) && guarded.size === 0 && !isExiting) listen("off");
  };
  runtime.stopped.then(undo, undo);
  return undo;
}

/** For a runtime that has stopped: throws unless every safe call of its shutdown was confirmed. */
export function checkShutdown(runtime: Partial<Pick<Runtime, "safety">>): void {
  checkConfirmed(runtime.safety?.().shutdown?.actions ?? []);
}

function listen(onOrOff: "on" | "off"): void {
  for (const signal of EXIT_SIGNALS) process[onOrOff](signal, exitSafely);
  process[onOrOff]("uncaughtException", onUncaught);
}

function onUncaught(error: unknown): void {
  if (isExiting) return;
  hasUncaughtError = true;
  exitSafely();
  fail(error);
}

function exitSafely(): void {
  if (isExiting) return;
  isExiting = true;
  const stops = [...guarded].map(async (runtime) => {
    try {
      await runtime.stop();
      checkShutdown(runtime);
    } catch (error) {
      if (codeOf(error) === "SHUTDOWN_UNCONFIRMED") fail(error);
    }
  });
  // The app's own handlers of `stopped` get their turn first.
  void Promise.allSettled(stops).then(() => setImmediate(() => void exit()));
}

async function exit(): Promise<void> {
  await outputDrained();
  process.exit();
}

function fail(error: unknown): void {
  process.exitCode = 1;
  const text = isBowlerError(error) ? `[${error.code}] ${error.message}` : inspect(error);
  writeStderr(`ERROR: ${text}\n`);
}
