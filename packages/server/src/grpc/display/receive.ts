// The display's side of a push.
import { BowlerError, type Mirror } from "@bowler-sdk/core";
import type { ServerDuplexStream } from "@grpc/grpc-js";
import { sampleFromWire } from "../data/samples.js";
import type { KernelMethods } from "../messages.js";
import { statusOf } from "../status.js";

/**
 * A kernel sends many batches in this time, so after such a silence the values are marked stale.
 */
const SILENCE_MS = 1500;

type Push = ServerDuplexStream<KernelMethods["Display.Push"][0], KernelMethods["Display.Push"][1]>;

/** The handler of `Display.Push`. It takes one kernel at a time. */
export function pushReceiver(mirror: Mirror): (call: Push) => void {
  let isTaken = false;
  return (call) => {
    const refuse = (error: unknown): void => void call.emit("error", statusOf(error));
    if (isTaken) return refuse(new BowlerError("DISPLAY_IN_USE", "it shows another kernel"));
    isTaken = true;
    follow(call, mirror)
      .then(() => void call.end(), refuse)
      .finally(() => (isTaken = false))
      .catch(() => undefined);
  };
}

async function follow(call: Push, mirror: Mirror): Promise<void> {
  const { log } = mirror.runtime;
  const silence = setTimeout(() => mirror.setCurrent(false), SILENCE_MS);
  log.info(`the kernel at ${call.getPeer()} is pushing`);
  call.write({});
  try {
    for await (const { samples } of call.iterator({ destroyOnReturn: false }) as AsyncIterable<
      KernelMethods["Display.Push"][0]
    >) {
      for (const sample of samples) await mirror.apply(sampleFromWire(sample));
      mirror.noteHeard();
      silence.refresh();
    }
  } finally {
    clearTimeout(silence);
    mirror.reset();
    log.info("the kernel has gone");
  }
}
