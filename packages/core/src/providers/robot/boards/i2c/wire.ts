// The bytes of the I2C bus's driver. See docs/reference/i2c.md.
import type { I2cWrites } from "@bowler-sdk/plugins";
import { BODY_BYTES, ENTRY_HEADER_BYTES } from "../../plan/i2c-bus.js";

const KEEP_HEADER_BYTES = 3;

export const BusOperation = { peek: 0, run: 1, keep: 2, stop: 3 } as const;
export const Outcome = { notRun: 0, done: 1 } as const;

const FAILURES: Readonly<Record<number, string>> = {
  2: "it does not answer",
  3: "it refused a byte",
  4: "the clock was held low for over 100 ms",
  5: "a line of the bus is stuck low",
};

export interface Transaction {
  readonly address: number;
  readonly bytes: readonly number[];
  readonly readCount: number;
}

/** The writes that make one output safe. A stop names it by its place among all such. */
export interface KeptOutput {
  readonly address: number;
  readonly safeWrites: I2cWrites;
}

export function describeOutcome(outcome: number): string {
  return FAILURES[outcome] ?? `the board reported the outcome ${outcome}`;
}

/** How many of these, from the first on, fit in one request and its reply. */
export function countFitting(transactions: readonly Transaction[]): number {
  let [sent, received] = [0, 0];
  const over = transactions.findIndex(({ bytes, readCount }) => {
    sent += ENTRY_HEADER_BYTES + bytes.length;
    received += 1 + readCount;
    return Math.max(sent, received) > BODY_BYTES;
  });
  return over < 0 ? transactions.length : over;
}

export function runBody(batch: readonly Transaction[]): number[] {
  return batch.flatMap(({ address, bytes, readCount }) => [
    address,
    bytes.length,
    readCount,
    ...bytes,
  ]);
}

export function splitResults<Sent extends Transaction>(
  batch: readonly Sent[],
  body: Uint8Array,
): { transaction: Sent; outcome: number; bytes: Uint8Array }[] {
  let end = 0;
  return batch.map((transaction) => {
    const start = end;
    end += 1 + transaction.readCount;
    const bytes = Uint8Array.from(body.subarray(start + 1, end));
    return { transaction, outcome: body[start] ?? Outcome.notRun, bytes };
  });
}

/** No write is split between two of them, since the watchdog may trip at any time. */
export function keepBodies(outputs: readonly KeptOutput[]): number[][] {
  const entries = outputs.flatMap(({ address, safeWrites }, output) =>
    safeWrites.map((bytes) => [address, bytes.length, output, ...bytes]),
  );
  const chunks: number[][] = [];
  for (const entry of entries) {
    const last = chunks.at(-1);
    if (last && KEEP_HEADER_BYTES + last.length + entry.length <= BODY_BYTES) last.push(...entry);
    else chunks.push(entry);
  }
  return chunks.map((chunk, index) => {
    const offset = chunks.slice(0, index).flat().length;
    return [offset >> 8, offset & 0xff, chunk.length, ...chunk];
  });
}

export function stopBody(outputs: readonly number[]): number[] {
  const bits = new Array<number>(32).fill(0);
  for (const output of outputs) bits[output >> 3] = (bits[output >> 3] ?? 0) | (1 << (output % 8));
  return bits;
}

/** Whether the reply to a stop says that a safe write of this output was not acknowledged. */
export function isOwed(body: Uint8Array, output: number): boolean {
  return (((body[output >> 3] ?? 0) >> (output % 8)) & 1) === 1;
}
