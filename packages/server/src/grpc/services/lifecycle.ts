import { BowlerError } from "@bowler-sdk/core";
import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";

const STEPS = 10;

export function lifecycle(kernel: Kernel): Methods {
  const { runtime, options } = kernel;
  const restartTimeout =
    options.keepaliveMs === undefined
      ? undefined
      : startKeepaliveTimeout(kernel, options.keepaliveMs);
  return {
    "Lifecycle.Keepalive"() {
      restartTimeout?.();
      return { timeoutMs: options.keepaliveMs };
    },
    async "Lifecycle.DebugPort"({ script }) {
      const scripts = runtime.scripts();
      if (script === "")
        return {
          port: scripts.findLast(({ debugPort }) => debugPort)?.debugPort ?? (await ownPort()),
        };
      const named = scripts.find(({ name }) => name === script);
      if (named) return { port: named.debugPort };
      throw new BowlerError(
        "SCRIPT_NOT_FOUND",
        `no script called ${JSON.stringify(script)} is running`,
      );
    },
  };
}

/**
 * Stops the machine if no keepalive comes in time, and returns the function that restarts the
 * timeout. It begins when the machine is up, so it also fires if no client ever connects.
 */
function startKeepaliveTimeout(kernel: Kernel, timeoutMs: number): () => void {
  const { runtime, closing } = kernel;
  // The time is counted in steps, so that a stall of this process cannot use all of it up.
  const wait = (stepsLeft: number): (() => void) =>
    runtime.clock.setTimer(timeoutMs / STEPS, () => {
      if (stepsLeft > 1) return void (cancel = wait(stepsLeft - 1));
      runtime.log.error(`no keepalive came for ${timeoutMs} ms; stopping the machine`);
      kernel.end("silence");
    });
  let cancel: (() => void) | undefined;
  const restart = (): void => {
    cancel?.();
    if (!closing.aborted) cancel = wait(STEPS);
  };
  void runtime.started.then(restart);
  closing.addEventListener("abort", () => cancel?.());
  return restart;
}

async function ownPort(): Promise<number> {
  const url = (await import("node:inspector")).url();
  return url ? Number(new URL(url).port) : 0;
}
