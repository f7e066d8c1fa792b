/** How much a log entry matters. */
export type LogLevel = "debug" | "info" | "warn" | "error";

/** One line of the runtime's log. */
export interface LogEntry {
  readonly level: LogLevel;
  readonly message: string;
  /** The id of the provider that it comes from or is about. */
  readonly provider?: string;
}

/** Writes to the runtime's log, which drops what is below `logging.level`. */
export type Log = Readonly<Record<LogLevel, (message: string, provider?: string) => void>>;

const LEVELS: readonly LogLevel[] = ["debug", "info", "warn", "error"];

export function createLog(lowest: LogLevel, sink?: (entry: LogEntry) => void): Log {
  const writer = (level: LogLevel): Log[LogLevel] => {
    if (!sink || LEVELS.indexOf(level) < LEVELS.indexOf(lowest)) return () => undefined;
    return (message, provider) =>
      deliver(sink, provider === undefined ? { level, message } : { level, message, provider });
  };
  return {
    debug: writer("debug"),
    info: writer("info"),
    warn: writer("warn"),
    error: writer("error"),
  };
}

export function deliver(sink: (entry: LogEntry) => void, entry: LogEntry): void {
  try {
    sink(entry);
  } catch {
    // A log on a full disk must not get in the way of a stop.
  }
}

/**
 * An entry as the `bowler` command prints it: `[2026-12-20 09:30:00.000] [INFO] text`.
 *
 * @example
 * ```ts
 * import { createWriteStream } from "node:fs";
 * import { formatLogEntry, startRuntime } from "bowler-sdk";
 *
 * const file = createWriteStream("machine.log", { flags: "a" });
 * await startRuntime({ log: (entry) => file.write(`${formatLogEntry(entry)}\n`) });
 * ```
 */
export function formatLogEntry({ level, message, provider }: LogEntry, at = new Date()): string {
  const local = new Date(at.getTime() - at.getTimezoneOffset() * 60_000);
  const time = local.toISOString().slice(0, 23).replace("T", " ");
  const origin = provider === undefined ? "" : `[${provider}] `;
  return `[${time}] [${level.toUpperCase()}] ${origin}${message}`;
}
