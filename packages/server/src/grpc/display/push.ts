// The kernel's side of a display.
import { once } from "node:events";
import type { Writable } from "node:stream";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Runtime, Sample } from "@bowler-sdk/core";
import { Channel } from "../client/channel.js";
import type { KernelClientOptions } from "../client/types.js";
import type { WireSample } from "../data/messages.js";
import { sampleToWire } from "../data/samples.js";

const RETRY_MS = 1000;
const SEND_INTERVAL_MS = 50;
/** Encoding more at once would pause the event loop. */
const MAX_BATCH = 200;
/** Beyond this the display gets only each source's latest value, which is all that it shows. */
const MAX_WAITING = 8192;

export type DisplayTarget = Pick<KernelClientOptions, "address" | "token" | "ca" | "insecure">;

/** Pushes every source until `signal` aborts, and tries again whenever the display is gone. */
export async function keepPushing(
  runtime: Runtime,
  target: DisplayTarget,
  signal: AbortSignal,
): Promise<void> {
  let lastProblem = "";
  while (!signal.aborted) {
    const problem = await pushOnce(runtime, target, signal, () => {
      lastProblem = "";
      runtime.log.info(`pushing to the display at ${target.address}`);
    });
    if (!(signal.aborted as boolean) && problem !== lastProblem) {
      runtime.log.warn(`the display at ${target.address} gets nothing: ${problem}`);
    }
    lastProblem = problem;
    await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
  }
}

/** Resolves to why it ended. Until the display has answered, the machine is not even watched. */
async function pushOnce(
  runtime: Runtime,
  target: DisplayTarget,
  signal: AbortSignal,
  onAccepted: () => void,
): Promise<string> {
  const channel = new Channel(target);
  const call = channel.open("Display.Push");
  const over = new AbortController();
  let sending: Promise<void> | undefined;
  try {
    const answers = channel.responses(call, signal);
    if (!(await answers.next()).done) {
      onAccepted();
      const samples = runtime.data.watch({ capacity: MAX_WAITING, signal: over.signal });
      sending = send(samples, call, over.signal).catch(() => call.cancel());
      // The display sends nothing more that matters, but its stream tells when the call ends.
      let answer = await answers.next();
      while (!answer.done) answer = await answers.next();
    }
    return "it ended the call";
  } catch (error) {
    const { code, cause } = error as { code: string; cause?: { details: string } };
    return code === "KERNEL_UNREACHABLE" ? "it cannot be reached" : (cause?.details ?? code);
  } finally {
    over.abort();
    await sending;
    channel.close();
  }
}

async function send(
  samples: AsyncIterable<Sample>,
  call: Writable,
  signal: AbortSignal,
): Promise<void> {
  let batch: WireSample[] = [];
  const flush = (): void => {
    call.write({ samples: batch });
    batch = [];
  };
  // Even an empty batch tells the display that what it shows still holds.
  const ticker = setInterval(() => call.writableNeedDrain || flush(), SEND_INTERVAL_MS);
  try {
    for await (const sample of samples) {
      const mayBeLarge =
        typeof sample.value === "object" ||
        (typeof sample.value === "string" && sample.value.length > 1024);
      batch.push(sampleToWire(sample));
      if (batch.length < MAX_BATCH && !mayBeLarge) continue;
      flush();
      await (call.writableNeedDrain ? once(call, "drain", { signal }) : setImmediate());
    }
  } finally {
    clearInterval(ticker);
  }
}
