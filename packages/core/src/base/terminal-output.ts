import { formatLogEntry, type LogEntry } from "./log.js";
import { BufferedOutput } from "./platform/buffered-output.js";

const outputs = new Map<1 | 2, BufferedOutput>();

/**
 * A `log` for {@link startRuntime} that prints each entry on stderr, and never blocks.
 *
 * @example
 * ```ts
 * import { logToStderr, startRuntime } from "bowler-sdk";
 *
 * const runtime = await startRuntime({ config: "bowler.yaml", log: logToStderr });
 * ```
 */
export function logToStderr(entry: LogEntry): void {
  writeStderr(`${formatLogEntry(entry)}\n`);
}

/**
 * Prints a line on stdout. Unlike `console.log`, it cannot hold up a stop when nobody reads.
 *
 * @example
 * ```ts
 * import { printLine } from "bowler-sdk";
 *
 * for await (const event of runtime.events()) printLine(event.type);
 * ```
 */
export function printLine(line: string): void {
  outputOf(1).write(`${line}\n`);
}

export function writeStderr(text: string): void {
  outputOf(2).write(text);
}

/** Resolves when what these have taken is written, or its reader has stopped reading. */
export async function outputDrained(): Promise<void> {
  await Promise.all([...outputs.values()].map((output) => output.drained()));
}

function outputOf(fd: 1 | 2): BufferedOutput {
  const output = outputs.get(fd) ?? new BufferedOutput(fd);
  outputs.set(fd, output);
  return output;
}
