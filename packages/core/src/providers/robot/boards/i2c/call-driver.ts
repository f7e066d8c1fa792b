import { checkI2cTransfer, type I2cChip } from "@bowler-sdk/plugins";
import { pause, type Clock } from "../../../../base/clock.js";
import { deferred } from "../../../../base/deferred.js";
import type { Bus } from "./bus.js";

export interface DriverCallOptions {
  readonly bus: Bus;
  readonly address: number;
  readonly clock: Clock;
  readonly limitMs: number;
  /** Ends the call at once. */
  readonly signal: AbortSignal;
}

/**
 * Runs one function of a chip's driver. Once it has ended or been given up, the chip that it was lent
 * refuses everything, so that code which is late cannot disturb what came after.
 */
export async function callDriver<Result>(
  name: string,
  work: (chip: I2cChip) => Promise<Result> | Result,
  options: DriverCallOptions,
): Promise<Result> {
  const { clock, limitMs, signal } = options;
  signal.throwIfAborted();
  const ending = new AbortController();
  const givenUp = deferred<never>();
  const giveUp = (): void => givenUp.reject(signal.reason);
  signal.addEventListener("abort", giveUp);
  const cancelTimer = clock.setTimer(limitMs, () =>
    givenUp.reject(new Error(`its driver's ${name} did not end within ${limitMs} ms`)),
  );
  const { chip, settled } = lendChip(options, ending.signal);
  const finish = async (): Promise<Result> => {
    const result = await work(chip);
    await settled();
    return result;
  };
  try {
    return await Promise.race([givenUp.promise, finish()]);
  } finally {
    cancelTimer();
    signal.removeEventListener("abort", giveUp);
    ending.abort(new Error(`the chip was used after ${name} had ended`));
  }
}

function lendChip(
  { bus, address, clock }: DriverCallOptions,
  signal: AbortSignal,
): { chip: I2cChip; settled: () => Promise<unknown> } {
  const outstanding: Promise<unknown>[] = [];
  // A rejection that the driver does not await would otherwise end the process.
  function watched<Result>(work: () => Promise<Result>): Promise<Result> {
    const promise = work();
    const handled = promise.catch(() => undefined);
    if (!signal.aborted) outstanding.push(handled);
    return promise;
  }
  const transfer = (bytes: unknown, readCount: number): Promise<Uint8Array> => {
    const transaction = { address, bytes: checkI2cTransfer(bytes, readCount), readCount };
    return signal.aborted ? refuse() : bus.transfer(transaction, { signal });
  };
  // It takes a timer, or a driver that retries without end would starve the whole process.
  const refuse = async (): Promise<never> => {
    await new Promise<void>((resolve) => clock.setTimer(1, resolve));
    throw signal.reason;
  };
  const chip: I2cChip = {
    write: (bytes) =>
      watched(async () => {
        await transfer(bytes, 0);
      }),
    read: (register, count) =>
      watched(async () => {
        const bytes = await transfer(typeof register === "number" ? [register] : register, count);
        return new DataView(bytes.buffer);
      }),
    wait: (milliseconds) =>
      watched(async () => {
        // A timer may fire a millisecond early.
        await pause(clock, milliseconds + 1, signal);
        if (signal.aborted) await refuse();
      }),
  };
  return { chip, settled: () => Promise.all(outstanding) };
}
