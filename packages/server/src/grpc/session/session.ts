import { randomUUID } from "node:crypto";
import { mkdir, mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { BowlerError, type Interaction, type Runtime } from "@bowler-sdk/core";
import { placeIn } from "../folder-files.js";
import type { WireRunRequest, SessionClientMessage, SessionServerMessage } from "../messages.js";
import type { Outbox } from "../outbox.js";
import type { Policy } from "../policy.js";
import { Questions } from "./questions.js";
import { runRemotely } from "./remote-run.js";
import { sendStorage } from "./send-storage.js";
import { TaskReporter } from "./task-reporter.js";

interface Run {
  readonly cancel: AbortController;
  readonly ended: Promise<void>;
}

/** One client's runs, tasks and questions. */
export class Session {
  readonly id = randomUUID();
  readonly tasks: TaskReporter;
  readonly interaction: Interaction;
  readonly #runtime: Runtime;
  readonly #policy: Policy;
  readonly #outbox: Outbox<SessionServerMessage>;
  readonly #questions: Questions;
  readonly #runs = new Map<number, Run>();
  #isCancelled = false;

  constructor(runtime: Runtime, policy: Policy, outbox: Outbox<SessionServerMessage>) {
    this.#runtime = runtime;
    this.#policy = policy;
    this.#outbox = outbox;
    this.#questions = new Questions(outbox);
    this.tasks = new TaskReporter(outbox);
    this.interaction = this.#questions.interaction;
  }

  receive(message: SessionClientMessage): void {
    const { runRequest, cancelRequest } = message;
    if (runRequest) return this.#start(runRequest);
    if (!cancelRequest) return this.#questions.receive(message);
    const { requestId, taskId } = cancelRequest;
    this.#runs.get(taskId ? this.tasks.requestOf(taskId) || NaN : requestId)?.cancel.abort();
  }

  /** Says something that belongs to no run. */
  notify(message: string): void {
    this.#outbox.send({ intermediateOutput: { stderr: `${message}\n` } });
  }

  cancelAll(): void {
    this.#isCancelled = true;
    for (const { cancel } of this.#runs.values()) cancel.abort();
  }

  /** Denies every question from now on, and resolves when the runs have ended. */
  async finish(): Promise<void> {
    this.#questions.close();
    await Promise.all([...this.#runs.values()].map(({ ended }) => ended));
  }

  #start(request: WireRunRequest): void {
    const { requestId } = request;
    if (this.#isCancelled) return;
    // An error under that id would read as the end of the run that has it, so the session fails.
    if (this.#runs.has(requestId)) {
      throw new BowlerError(
        "INVALID_ARGUMENT",
        `request_id ${requestId} belongs to a run that has not ended`,
      );
    }
    const cancel = new AbortController();
    this.#runs.set(requestId, { cancel, ended: this.#run(request, cancel.signal) });
  }

  async #run(request: WireRunRequest, signal: AbortSignal): Promise<void> {
    const { requestId, storage } = request;
    const fetched = new Map<string, Promise<string>>();
    const { scriptOutput, error } = await runRemotely(request, {
      runtime: this.#runtime,
      outbox: this.#outbox,
      tasks: this.tasks,
      signal,
      interaction: this.#policy.before(this.interaction),
      syncTo: storage
        ? (stored) => sendStorage(stored, storage.sha256, requestId, this.#outbox)
        : undefined,
      fetchFiles: (remote, until) => {
        const folder = this.#fetchFiles(remote, requestId, until);
        fetched.set(remote, folder);
        return folder;
      },
    });
    let { description, stacktrace } = error ?? {};
    for (const [remote, fetching] of fetched) {
      const folder = await fetching.catch(() => undefined);
      if (folder === undefined) continue;
      // The client knows these files by their remote, not by our copy of them.
      [description, stacktrace] = [description, stacktrace].map((text) =>
        text?.split(folder).join(remote),
      );
      await rm(folder, { recursive: true }).catch(() => undefined);
    }
    this.#runs.delete(requestId);
    this.#outbox.send(error ? { error: { ...error, description, stacktrace } } : { scriptOutput });
  }

  async #fetchFiles(remote: string, runId: number, signal: AbortSignal): Promise<string> {
    const { filesResponse, error } = await this.#questions.ask(
      (requestId) => ({ filesRequest: { requestId, remote, runId } }),
      signal,
    );
    if (!filesResponse) {
      const reason = error?.description ? `: ${error.description}` : "";
      throw new BowlerError("DEV_FILES_REFUSED", `the client gave no files for ${remote}${reason}`);
    }
    const folder = await realpath(await mkdtemp(join(tmpdir(), "bowler-dev-")));
    try {
      for (const { path, data } of filesResponse.files) {
        const file = placeIn(folder, path);
        await mkdir(dirname(file), { recursive: true });
        await writeFile(file, data);
      }
      return folder;
    } catch (failure) {
      await rm(folder, { recursive: true, force: true });
      throw failure;
    }
  }
}
