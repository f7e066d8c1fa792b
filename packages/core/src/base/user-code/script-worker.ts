// A script's pure function, in a thread that can be ended if it spins.
import { parentPort, Worker } from "node:worker_threads";
import { BowlerError, messageOf } from "../errors.js";
import { entryFile, isSdkFrame } from "../package-files.js";

const LOAD_TIMEOUT_MS = 30_000;

/** A failure with a code is a refusal by our own code, which leaves the thread sound. */
type Reply =
  | { readonly value: unknown }
  | { readonly code?: string; readonly message: string; readonly details?: BowlerError["details"] };

export interface ScriptWorkerOptions {
  /** The program in `entries/` that calls `answerRequests`. */
  readonly entry: string;
  readonly data?: unknown;
  /** The code of a failure that has none of its own. */
  readonly code: string;
}

/** Takes one request at a time. A thread that has been ended is replaced at the next. */
export class ScriptWorker {
  readonly #options: ScriptWorkerOptions;
  #worker: Worker | undefined;
  #lastAnswer: Promise<unknown> = Promise.resolve();

  constructor(options: ScriptWorkerOptions) {
    this.#options = options;
  }

  /** Resolves once the thread has loaded. */
  async start(): Promise<Worker> {
    if (this.#worker) return this.#worker;
    const { entry, data } = this.#options;
    const execArgv = ["--enable-source-maps"];
    const worker = (this.#worker = new Worker(entryFile(entry), {
      workerData: data,
      stdout: true,
      execArgv,
    }));
    // A provider's stdout carries ADPP, and a command's carries its result.
    worker.stdout.on("data", (chunk: Buffer) => process.stderr.write(chunk));
    const forget = (): void => {
      if (this.#worker === worker) this.#worker = undefined;
    };
    worker.on("error", forget).on("exit", forget);
    await this.#reply(worker, LOAD_TIMEOUT_MS);
    return worker;
  }

  ask(request: unknown, timeoutMs: number): Promise<unknown> {
    const send = async (): Promise<unknown> => {
      const worker = await this.start();
      worker.postMessage(request);
      return this.#reply(worker, timeoutMs);
    };
    return (this.#lastAnswer = this.#lastAnswer.then(send, send));
  }

  async close(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  #reply(worker: Worker, timeoutMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settle = (reply: Reply): void => {
        clearTimeout(timer);
        worker.off("message", settle).off("error", crashed).off("exit", exited);
        if ("value" in reply) {
          resolve(reply.value);
          return;
        }
        const { code, message, details } = reply;
        if (code === undefined) void this.close();
        reject(new BowlerError(code ?? this.#options.code, message, { details }));
      };
      const fail = (message: string): void => settle({ message });
      const crashed = (error: unknown): void => fail(explain(error));
      const exited = (): void => fail("it ended its thread");
      const timer = setTimeout(fail, timeoutMs, `it gave no answer within ${timeoutMs} ms`);
      worker.on("message", settle).on("error", crashed).on("exit", exited);
    });
  }
}

/** In the thread: says that it has loaded, and answers each request. */
export function answerRequests(handle: (request: never) => unknown): void {
  const answer = async (request: never): Promise<void> => {
    try {
      parentPort?.postMessage({ value: await handle(request) } satisfies Reply);
    } catch (error) {
      parentPort?.postMessage(failureOf(error));
    }
  };
  parentPort?.on("message", (request: unknown) => void answer(request as never));
  parentPort?.postMessage({ value: undefined } satisfies Reply);
}

function failureOf(error: unknown): Reply {
  if (!(error instanceof BowlerError)) return { message: explain(error) };
  const { code, message, details } = error;
  return { code, message, details };
}

/** With the innermost place in the user's own code, where the stack has one. */
function explain(error: unknown): string {
  const frames = error instanceof Error ? (error.stack ?? "").split("\n") : [];
  const own = frames.find(
    (line) =>
      /^\s+at .*:\d+:\d+/.test(line) && !/node_modules|\bnode:/.test(line) && !isSdkFrame(line),
  );
  return own ? `${messageOf(error)} (${own.trim()})` : messageOf(error);
}

/** In the thread: the function that a compiled script exports. */
export async function loadFunction(module: string): Promise<(context: object) => unknown> {
  const { default: main } = (await import(module)) as { default?: unknown };
  if (typeof main !== "function") throw new Error("its default export is not a function");
  return main as (context: object) => unknown;
}
