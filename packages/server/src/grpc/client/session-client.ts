import { BowlerError, type FileSpec, type ScriptTask } from "@bowler-sdk/core";
import type { ClientDuplexStream } from "@grpc/grpc-js";
import { refuseMisspeltOption } from "../../misspelt-options.js";
import type { KernelCalls, KernelStreams, Sent } from "../messages.js";
import type { SessionClientMessage, SessionServerMessage } from "../messages.js";
import { Channel, onlyResponse } from "./channel.js";
import { projectFiles } from "./project-files.js";
import { prepareRun, type PreparedRun } from "./run-request.js";
import { sendFile } from "./send-file.js";
import type {
  KernelClient,
  KernelClientOptions,
  KernelScriptOptions,
  TransferOptions,
} from "./types.js";

const OPTIONS = Object.keys({
  address: 0,
  token: 0,
  ca: 0,
  insecure: 0,
  interaction: 0,
  onTask: 0,
  onNotice: 0,
} satisfies Record<keyof KernelClientOptions, 0>);

/** For a host that drops packets, which nothing else would report for minutes. */
const CONNECT_TIMEOUT_MS = 20_000;
const STATES = {
  TASK_COMPLETED: "completed",
  TASK_FAILED: "failed",
  TASK_CANCELLED: "cancelled",
} as const;

type Answer = Sent<SessionClientMessage>;
interface Abortable {
  readonly signal?: AbortSignal;
}

interface Run extends PreparedRun, Pick<KernelScriptOptions, "onOutput"> {
  readonly resolve: (json: string) => void;
  readonly reject: (error: unknown) => void;
  /** Reported once the script has ended. */
  syncFailure?: BowlerError;
}

export class SessionClient implements KernelClient {
  readonly #options: KernelClientOptions;
  readonly #channel: Channel;
  readonly #session: ClientDuplexStream<Answer, SessionServerMessage>;
  readonly #runs = new Map<number, Run>();
  readonly #tasks = new Map<number, ScriptTask>();
  readonly #questions = new Map<number, AbortController>();
  readonly #ended = new AbortController();
  #keepalives: NodeJS.Timeout | undefined;
  #lastRunId = 0;

  static open(options: KernelClientOptions): Promise<SessionClient> {
    refuseMisspeltOption("connectKernel", options, OPTIONS);
    const client = new SessionClient(options);
    const silence = new BowlerError(
      "KERNEL_UNREACHABLE",
      `the kernel at ${options.address} does not answer`,
    );
    const deadline = setTimeout(() => client.#end(silence), CONNECT_TIMEOUT_MS);
    return new Promise<SessionClient>((resolve, reject) => {
      client.#ended.signal.addEventListener("abort", () =>
        reject(client.#ended.signal.reason as Error),
      );
      client.#listen(() => resolve(client)).catch((error: unknown) => client.#end(error));
    }).finally(() => clearTimeout(deadline));
  }

  private constructor(options: KernelClientOptions) {
    this.#options = options;
    this.#channel = new Channel(options);
    this.#session = this.#channel.open("ScriptHost.Session");
  }

  async runScript(file: string | FileSpec, options: KernelScriptOptions = {}): Promise<string> {
    const { signal, onOutput } = options;
    const prepared = await prepareRun(file, options);
    this.#ended.signal.throwIfAborted();
    if (signal?.aborted) throw new BowlerError("CANCELLED", "the script was cancelled");
    const requestId = ++this.#lastRunId;
    const cancel = (): void => this.#send({ cancelRequest: { requestId } });
    signal?.addEventListener("abort", cancel);
    try {
      return await new Promise((resolve, reject) => {
        this.#runs.set(requestId, { ...prepared, onOutput, resolve, reject });
        this.#send({ runRequest: { ...prepared.request, requestId } });
      });
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.#runs.delete(requestId);
      await prepared.storage?.dropPartial().catch(() => undefined);
    }
  }

  async call<Name extends keyof KernelCalls>(
    name: Name,
    request?: Sent<KernelCalls[Name][0]>,
    { signal }: Abortable = {},
  ): Promise<KernelCalls[Name][1]> {
    this.#ended.signal.throwIfAborted();
    return onlyResponse(this.#channel.stream(name, (request ?? {}) as never, signal));
  }

  async *stream<Name extends keyof KernelStreams>(
    name: Name,
    request: Sent<KernelStreams[Name][0]>,
    { signal }: Abortable = {},
  ): AsyncGenerator<KernelStreams[Name][1]> {
    this.#ended.signal.throwIfAborted();
    yield* this.#channel.stream(name, request as never, signal);
  }

  async transfer(file: string, options: TransferOptions = {}): Promise<string> {
    this.#ended.signal.throwIfAborted();
    return sendFile(this.#channel, file, options);
  }

  close(): void {
    this.#end(new BowlerError("CANCELLED", "the session was closed"));
  }

  async #listen(onStart: () => void): Promise<void> {
    for await (const message of this.#channel.responses(this.#session)) {
      const { start, storageFile } = message;
      if (start) {
        this.#channel.joinSession(start.sessionId);
        this.#keepAlive(start.keepaliveTimeoutMs);
        onStart();
      }
      if (storageFile) await this.#store(storageFile);
      this.#showTask(message);
      this.#answerQuestion(message);
      this.#followRun(message);
    }
    throw new BowlerError("KERNEL_UNREACHABLE", "the kernel ended the session");
  }

  #keepAlive(timeoutMs: number): void {
    if (timeoutMs === 0) return;
    // If one fails, so does the session, which tells why.
    const ping = (): void => void this.call("Lifecycle.Keepalive").catch(() => undefined);
    this.#keepalives = setInterval(ping, timeoutMs / 4);
    ping();
  }

  async #store(piece: NonNullable<SessionServerMessage["storageFile"]>): Promise<void> {
    const run = this.#runs.get(piece.requestId);
    if (!run || run.syncFailure) return;
    await run.storage?.receive(piece).catch((cause: unknown) => {
      run.syncFailure = new BowlerError(
        "FILE_UNWRITABLE",
        `the storage was not synced: ${(cause as Error).message}`,
        { cause },
      );
    });
  }

  #followRun({ intermediateOutput, scriptOutput, error }: SessionServerMessage): void {
    const run = this.#runs.get((intermediateOutput ?? scriptOutput ?? error)?.requestId ?? 0);
    for (const stream of ["stdout", "stderr"] as const) {
      const text = intermediateOutput?.[stream];
      if (text) (run ? run.onOutput : this.#options.onNotice)?.(text, stream);
    }
    if (scriptOutput && run?.syncFailure) run.reject(run.syncFailure);
    if (scriptOutput) run?.resolve(scriptOutput.json);
    if (error)
      run?.reject(
        new BowlerError(error.code, error.description, { details: { stack: error.stacktrace } }),
      );
  }

  #showTask({ newTask, taskUpdate, taskEnd }: SessionServerMessage): void {
    const update = newTask ? { ...newTask.task, description: newTask.description } : taskUpdate;
    const ending = taskEnd && this.#tasks.get(taskEnd.taskId);
    if (update) {
      const { taskId: id, description, progress: percent } = update;
      const task = { id, description, percent, state: "running" } as const;
      this.#tasks.set(id, task);
      this.#options.onTask?.(task);
    } else if (ending) {
      this.#tasks.delete(ending.id);
      this.#options.onTask?.({
        ...ending,
        state: STATES[taskEnd.cause],
        error: taskEnd.error || undefined,
      });
    }
  }

  #answerQuestion(message: SessionServerMessage): void {
    const { confirmationRequest, credentialsRequest, filesRequest, questionWithdrawn } = message;
    if (questionWithdrawn) this.#questions.get(questionWithdrawn.requestId)?.abort();
    const { requestId } = confirmationRequest ?? credentialsRequest ?? filesRequest ?? {};
    if (requestId === undefined) return;
    const wanted = new AbortController();
    this.#questions.set(requestId, wanted);
    void this.#answerTo(message, requestId, wanted.signal)
      .catch((error: unknown) => ({
        error: { requestId, description: error instanceof Error ? error.message : "" },
      }))
      .then((answer) => {
        this.#questions.delete(requestId);
        if (!wanted.signal.aborted) this.#send(answer);
      });
  }

  async #answerTo(
    { confirmationRequest, credentialsRequest, filesRequest }: SessionServerMessage,
    requestId: number,
    signal: AbortSignal,
  ): Promise<Answer> {
    const { interaction } = this.#options;
    if (confirmationRequest) {
      const isAllowed =
        (await interaction?.confirm?.(confirmationRequest.description, { signal })) === true;
      return { confirmationResponse: { requestId, response: isAllowed ? "ALLOWED" : "DENIED" } };
    }
    if (credentialsRequest) {
      const basic = await interaction?.credentials?.(credentialsRequest.remote, { signal });
      return { credentialsResponse: { requestId, basic } };
    }
    // A kernel gets only the folders that the run offered it.
    const source =
      filesRequest && this.#runs.get(filesRequest.runId)?.folders.get(filesRequest.remote);
    if (!source) return { error: { requestId, description: "it was not offered" } };
    const files = await projectFiles(typeof source === "string" ? source : await source(signal));
    return { filesResponse: { requestId, files } };
  }

  #send(message: Answer): void {
    if (!this.#ended.signal.aborted) this.#session.write(message);
  }

  #end(reason: unknown): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort(reason);
    clearInterval(this.#keepalives);
    for (const question of this.#questions.values()) question.abort();
    for (const run of this.#runs.values()) run.reject(reason);
    this.#session.cancel();
    this.#channel.close();
  }
}
