import { deferred, type Deferred } from "../../../base/deferred.js";
import { BowlerError } from "../../../base/errors.js";
import { isSdkFrame } from "../../../base/package-files.js";
import { BEAT_MS, fromFailure, toFailure } from "../messages.js";
import type { Failure, FromScript, Request, ScriptBrief, ToScript } from "../messages.js";
import { CopiedState } from "./copied-state.js";

type Reply = { readonly value: unknown } | { readonly failure: Failure };

/** A script's end of the channel to the runtime, with its copy of the state. */
export class HostLink {
  readonly #brief = deferred<ScriptBrief>();
  readonly #aborted = new AbortController();
  readonly #asked = new Map<number, Deferred<Reply>>();
  readonly #state = new CopiedState();
  #lastId = 0;
  #loads = 0;

  readonly state = this.#state.view;

  constructor() {
    process.on("message", (message: ToScript) => this.#receive(message));
    setInterval(() => this.#beat(), BEAT_MS);
  }

  get brief(): Promise<ScriptBrief> {
    return this.#brief.promise;
  }

  get signal(): AbortSignal {
    return this.#aborted.signal;
  }

  /** Throws if the message cannot be copied, as a function cannot. */
  send(message: FromScript, onSent: () => void = () => undefined): void {
    if (process.connected) process.send?.(message, onSent);
  }

  /** If `signal` aborts, the runtime is told so. It still answers. */
  async ask<T>(request: Request, signal?: AbortSignal): Promise<T> {
    const id = ++this.#lastId;
    const answer = deferred<Reply>();
    this.send({ type: "ask", id, request });
    this.#asked.set(id, answer);
    const cancel = (): void => this.send({ type: "cancel", id });
    signal?.addEventListener("abort", cancel);
    const reply = await answer.promise;
    signal?.removeEventListener("abort", cancel);
    // Made here, the error's stack leads to the line of the script that awaits it.
    if ("failure" in reply) throw fromFailure(reply.failure);
    return reply.value as T;
  }

  /** Lets `work` block for longer than a script may. */
  async whileLoading(work: () => unknown): Promise<void> {
    this.#loads++;
    this.#beat();
    try {
      await work();
    } finally {
      this.#loads--;
      this.#beat();
    }
  }

  fail(error: unknown): void {
    const { code, message, stack } = toFailure(error);
    const isScripts = (line: string): boolean =>
      !/^\s+at /.test(line) || !(line.includes("node:") || isSdkFrame(line));
    const failure = { code, message, stack: stack?.split("\n").filter(isScripts).join("\n") };
    // The devices go safe on this message, so it does not wait for the output to drain.
    this.send({ type: "threw", failure }, () => this.#aborted.signal.aborted && process.exit());
  }

  #beat(): void {
    this.send({ type: "beat", isLoading: this.#loads > 0 });
  }

  #receive(message: ToScript): void {
    this.#state.apply(message.changes);
    if (message.type === "start") this.#brief.resolve(message.brief);
    if (message.type === "abort")
      this.#aborted.abort(new BowlerError("CANCELLED", "the script was ended"));
    if (message.type !== "answer" && message.type !== "refusal") return;
    this.#asked.get(message.id)?.resolve(message);
    this.#asked.delete(message.id);
  }
}
