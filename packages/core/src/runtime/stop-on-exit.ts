import { inspect } from "node:util";
import { isBowlerError } from "../errors.js";
import type { Runtime } from "./runtime.js";

type Stoppable = Pick<Runtime, "stop" | "stopped">;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"] as const;

/** All of them must be safe before the process may end. */
const guarded = new Set<Stoppable>();
let isExiting = false;

/**
 * Makes the machine safe and ends the process on SIGINT, SIGTERM or SIGHUP (exit code 0) and after
 * an uncaught error, which it prints (exit code 1). A second signal does not cut that short.
 *
 * @returns The function that undoes it. It is also undone when the runtime has stopped.
 */
export function stopOnExit(runtime: Pick<Runtime, "stop" | "stopped">): () => void {
  if (guarded.size === 0) listen("on");
  guarded.add(runtime);
  const undo = (): void => {
    if (guarded.delete(runtime) && guarded.size === 0 && !isExiting) listen("off");
  };
  runtime.stopped.then(undo, undo);
  return undo;
}

function listen(onOrOff: "on" | "off"): void {
  for (const signal of SIGNALS) process[onOrOff](signal, exitSafely);
  process[onOrOff]("uncaughtException", onUncaught);
}

function onUncaught(error: unknown): void {
  // With the terminal gone, printing fails and comes back here.
  if (isExiting) return;
  process.exitCode = 1;
  exitSafely();
  const text = isBowlerError(error) ? `[${error.code}] ${error.message}` : inspect(error);
  process.stderr.write(`ERROR: ${text}\n`);
}

function exitSafely(): void {
  if (isExiting) return;
  isExiting = true;
  const stops = [...guarded].map((runtime) => runtime.stop());
  // The app's own handlers of `stopped` get their turn first.
  void Promise.allSettled(stops).then(() => setImmediate(() => process.exit()));
}
