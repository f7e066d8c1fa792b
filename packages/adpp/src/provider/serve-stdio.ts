import { inspect } from "node:util";
import { AdppError, messageOf } from "../model/errors.js";
import { streamChannel, type ByteSink } from "../transport/stream-channel.js";
import type { ProviderDefinition } from "./definitions.js";
import { PROVIDER_KEYS, warnOfMisspeltKey } from "./known-keys.js";
import { createProvider, type Provider } from "./provider.js";
import { answerQueryFlag } from "./query-flags.js";

/** A handler that hangs must not keep an orphaned process on the hardware for ever. */
const EXIT_DEADLINE_MS = 5000;

const EXIT_CODES: Partial<Record<string, number>> = {
  CONNECTION_CLOSED: 0,
  FRAME_TOO_LARGE: 2,
  NOT_A_FRAME: 2,
  TRUNCATED_FRAME: 2,
  MALFORMED_MESSAGE: 3,
};

/**
 * Turns this process into an ADPP provider on stdin and stdout. From here on, whatever is printed
 * goes to stderr. When input ends, on SIGINT, SIGTERM, SIGHUP or SIGQUIT, or after an uncaught
 * error, it makes every device safe and exits. Given `--version` or `--check-config PATH`, it only
 * answers and exits.
 *
 * @example
 * ```ts
 * import { freemem } from "node:os";
 * import { defineDevice, serveStdio } from "bowler-sdk/adpp";
 *
 * const host = defineDevice({
 *   id: "host",
 *   type: "acme.host",
 *   signals: { free_memory: { type: "uint64", unit: "B", read: () => freemem() } },
 * });
 * serveStdio({ name: "acme", version: "1.0.0", devices: [host] });
 * ```
 */
export function serveStdio(definition: ProviderDefinition): Pick<Provider, "makeSafe"> {
  warnOfMisspeltKey(`provider "${definition.name}"`, definition, PROVIDER_KEYS);
  const metadata = { transport: "stdio+uint32_le", ...definition.metadata };
  // Not a spread: the definition may be an instance, with its methods on the prototype.
  const provider = createProvider({
    name: definition.name,
    version: definition.version,
    devices: definition.devices,
    metadata,
    ready: () => definition.ready?.(),
    diagnostics: () => definition.diagnostics?.() ?? {},
    health: () => definition.health?.(),
  });
  if (answerQueryFlag(definition, process.argv.slice(2)))
    return { makeSafe: () => Promise.resolve() };
  const channel = streamChannel({ input: process.stdin, output: takeStdout() });

  let exitCode = 0;
  let deadline: NodeJS.Timeout | undefined;
  const endInput = (): void => {
    deadline ??= setTimeout(() => process.exit(exitCode || 1), EXIT_DEADLINE_MS);
    process.stdin.destroy();
  };
  const noteFailure = (error: unknown): void => {
    process.stderr.write(`${definition.name}: ${messageOf(error)}\n`);
    exitCode ||= error instanceof AdppError ? (EXIT_CODES[error.code] ?? 1) : 1;
  };
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"]) process.on(signal, endInput);
  process.on("uncaughtException", (error) => {
    process.stderr.write(`${inspect(error)}\n`);
    exitCode = 1;
    endInput();
  });

  void provider
    .serve({
      send: (message) => channel.send(message),
      close: () => channel.close(),
      open: (listener) =>
        channel.open({
          message: (bytes) => listener.message(bytes),
          close: (error) => {
            endInput();
            listener.close(error);
          },
        }),
    })
    .catch(noteFailure)
    .then(() => definition.close?.())
    .catch(noteFailure)
    .then(() => setImmediate(() => process.exit(exitCode)));
  return { makeSafe: () => provider.makeSafe() };
}

/** Keeps the real stdout for frames, and sends everybody else's writes to stderr. */
function takeStdout(): ByteSink {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  // With the client gone, stderr is a broken pipe, and that must not get in the way of going safe.
  stderr.on("error", () => undefined);
  return {
    write,
    on: (event, listener) => stdout.on(event, listener),
    // The process's exit closes it.
    end: () => undefined,
    writable: true,
    get writableLength() {
      return stdout.writableLength;
    },
  };
}
