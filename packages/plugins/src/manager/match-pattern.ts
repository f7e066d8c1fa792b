// A regular expression can run almost for ever, so it runs in a worker thread with a timeout.
import { messageOf, PluginError } from "../errors.js";

const MAX_LENGTH = 1000;
const TIMEOUT_MS = 1000;
const LITERAL = /^[\w-]*$/;

const MATCHER = `
  const { parentPort, workerData } = require("node:worker_threads");
  const code = "texts.filter((text) => text.search(pattern) >= 0)";
  parentPort.postMessage(require("node:vm").runInNewContext(code, workerData, { timeout: ${TIMEOUT_MS} }));
`;

/** One thread at a time, however many ask. */
let turn: Promise<unknown> = Promise.resolve();

/** Those of `texts` that a user's pattern matches. As text, it must match the whole of one. */
export async function matchPattern(
  given: string | RegExp | undefined,
  texts: readonly string[],
): Promise<ReadonlySet<string>> {
  if (given === undefined || given === ".*") return new Set(texts);
  if (typeof given === "string" && LITERAL.test(given)) return new Set([given]);
  const pattern = compile(given);
  const matching = turn.then(() => matchInThread(pattern, texts));
  turn = matching.catch(() => undefined);
  return new Set(await matching);
}

function compile(given: string | RegExp): RegExp {
  if ((typeof given === "string" ? given : given.source).length > MAX_LENGTH) {
    throw new PluginError("INVALID_FILTER", `a pattern may have ${MAX_LENGTH} characters`);
  }
  try {
    return typeof given === "string" ? new RegExp(`^(?:${new RegExp(given).source})$`) : given;
  } catch (cause) {
    throw new PluginError("INVALID_FILTER", messageOf(cause), { cause });
  }
}

async function matchInThread(pattern: RegExp, texts: readonly string[]): Promise<string[]> {
  const { Worker } = await import("node:worker_threads");
  return new Promise((resolve, reject) => {
    new Worker(MATCHER, { eval: true, execArgv: [], workerData: { pattern, texts } })
      .once("message", resolve)
      .once("error", (cause) => {
        const problem = `the pattern ${String(pattern)} is too costly (${messageOf(cause)})`;
        const advice = "avoid a repeat within a repeat, as in (a+)+";
        reject(new PluginError("INVALID_FILTER", `${problem}; ${advice}`, { cause }));
      });
  });
}
