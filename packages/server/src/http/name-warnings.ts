import type { ServerResponse } from "node:http";
import type { Log } from "@bowler-sdk/core";

const HEADER = "bowler-warning";
/** Clients and proxies limit the size of a reply's headers. */
const MAX_PER_REPLY = 4;
const MAX_LENGTH = 200;
/** After this many different warnings, the log gets no more. */
const MAX_LOGGED = 256;

/** Reports a name in the request that had no effect. */
export type Warn = (problem: string) => void;

/**
 * Anolis ignores unknown keys and filters, and a device may be added later, so such a name cannot
 * be refused. It is reported in a header of the reply instead, and once in the log.
 */
export class NameWarnings {
  readonly #log: Log;
  readonly #logged = new Set<string>();

  constructor(log: Log) {
    this.#log = log;
  }

  /** The function that warns about one request. Call it before the reply begins. */
  about(route: { readonly method: string; readonly path: string }, response: ServerResponse): Warn {
    let count = 0;
    return (problem) => {
      if (++count > MAX_PER_REPLY) return;
      const text = toAscii(problem.slice(0, MAX_LENGTH));
      response.appendHeader(HEADER, text);
      const line = `${route.method} ${route.path}: ${text}`;
      if (this.#logged.has(line) || this.#logged.size >= MAX_LOGGED) return;
      this.#logged.add(line);
      this.#log.warn(line);
    };
  }
}

/** A name from a client must not break the header, or start a line of its own in the log. */
function toAscii(text: string): string {
  return text.replaceAll(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
