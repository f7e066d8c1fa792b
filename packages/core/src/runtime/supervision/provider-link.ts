import type { ChildProcess } from "node:child_process";
import type { Clock } from "../../base/clock.js";
import { every } from "../../base/clock.js";
import { codeOf, messageOf } from "../../base/errors.js";
import type {
  ProviderBrief,
  Question,
  ToProvider,
  ToRuntime,
} from "../../model/side-channel/messages.js";
import type { ConnectionOwner } from "./context.js";

const BEATS_PER_TIMEOUT = 5;

/** The runtime's end of the side channel. */
export class ProviderLink {
  readonly #child: ChildProcess;
  readonly #owner: ConnectionOwner;
  readonly #clock: Clock;
  readonly #timeoutMs: number;
  readonly #stopBeating: () => void;
  readonly #closed = new AbortController();
  readonly #openTasks = new Map<number, Extract<ToRuntime, { type: "task" }>>();
  #lastBeat: number;
  #beatUnderWay = false;
  /** The lapse has been acted on before the provider's own report of it has come. */
  #lapseForeseen = false;

  constructor(child: ChildProcess, owner: ConnectionOwner, brief: ProviderBrief) {
    this.#child = child;
    this.#owner = owner;
    this.#timeoutMs = brief.heartbeatTimeoutMs;
    this.#clock = owner.context.clock;
    this.#lastBeat = this.#clock.now();
    this.#stopBeating = every(this.#clock, this.#timeoutMs / BEATS_PER_TIMEOUT, () => this.#beat());
    // Plugins run in that process too, and may send messages of their own.
    child.on("message", (message: ToRuntime | null) => message && this.#receive(message));
    this.#send({ type: "start", brief });
  }

  announceServing(): void {
    this.#send({ type: "serving" });
  }

  /** After a stall of our own, what was queued before it must not undo the provider's safe state. */
  checkHeartbeat(): void {
    if (this.#clock.now() - this.#lastBeat > this.#timeoutMs) this.#beat();
  }

  close(): void {
    this.#stopBeating();
    this.#closed.abort();
    for (const task of this.#openTasks.values()) this.#showTask({ ...task, done: true });
  }

  #beat(): void {
    const now = this.#clock.now();
    const lapsed = now - this.#lastBeat > this.#timeoutMs;
    this.#lastBeat = now;
    if (lapsed) {
      this.#lapseForeseen = true;
      this.#owner.wentSafe();
    }
    // Beats for a frozen provider would pile up.
    if (this.#beatUnderWay) return;
    this.#beatUnderWay = true;
    this.#send({ type: "heartbeat" }, () => (this.#beatUnderWay = false));
  }

  #receive(message: ToRuntime): void {
    const { entry, context, startTimeout } = this.#owner;
    switch (message.type) {
      case "log":
        context.log[message.level](message.message, entry.id);
        return;
      case "task":
        startTimeout.noteProgress();
        this.#showTask(message);
        return;
      case "heartbeat_wanted":
        if (!this.#closed.signal.aborted) this.#beat();
        return;
      case "went_safe":
        this.checkHeartbeat();
        if (!this.#lapseForeseen) this.#owner.wentSafe();
        this.#lapseForeseen = false;
        return;
      case "ask": {
        const { id } = message;
        this.#answer(message.question).then(
          (value) => this.#send({ type: "answer", id, value }),
          (error: unknown) => {
            const code = codeOf(error) ?? "INTERNAL";
            this.#send({ type: "refusal", id, code, message: messageOf(error) });
          },
        );
      }
    }
  }

  async #answer(question: Question): Promise<unknown> {
    const { entry, context, startTimeout } = this.#owner;
    const { interaction, observer } = context;
    const options = { signal: this.#closed.signal };
    switch (question.about) {
      case "confirm":
        return startTimeout.pauseFor(
          Promise.resolve(interaction.confirm?.(question.question, options)),
        );
      case "credentials":
        return startTimeout.pauseFor(
          Promise.resolve(interaction.credentials?.(question.remote, options)),
        );
      case "rediscover":
        return this.#owner.rediscover();
      case "call":
        return observer.call(`${entry.id}/${question.deviceId}`, question.name, question.args);
    }
  }

  #showTask(task: Extract<ToRuntime, { type: "task" }>): void {
    const { entry, context } = this.#owner;
    const { id, description, percent, done } = task;
    if (!done && !this.#openTasks.has(id)) context.log.info(description, entry.id);
    if (done) this.#openTasks.delete(id);
    else this.#openTasks.set(id, task);
    const taskId = `${entry.id}:${this.#child.pid ?? 0}:${id}`;
    context.events.emit("task", { taskId, providerId: entry.id, description, percent, done });
  }

  #send(message: ToProvider, sent: () => void = () => undefined): void {
    // A failure means that the provider has died, which its ADPP link reports.
    if (this.#child.connected) this.#child.send(message, sent);
  }
}
