import { BowlerError, type Runtime } from "@bowler-sdk/core";

/**
 * Long enough for most starts, but short enough that a command does not run long after it was sent.
 */
const MAX_WAIT_MS = 2000;

/**
 * For a server that listens while its machine starts. The function that it returns gives nothing
 * once the machine is up, and until then a promise that waits a little for that, or rejects.
 */
export function startGate(runtime: Runtime): () => Promise<void> | undefined {
  let hasStarted = false;
  const waiting = new Set<() => void>();
  void runtime.started.then(() => {
    hasStarted = true;
    for (const admit of waiting) admit();
  });

  const wait = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        waiting.delete(admit);
        reject(new BowlerError("RUNTIME_STARTING", "the machine is still starting; try again"));
      }, MAX_WAIT_MS).unref();
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      waiting.add(admit);
    });
  return () => (hasStarted ? undefined : wait());
}
