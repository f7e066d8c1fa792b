import type { Interaction } from "@bowler-sdk/core";
import type { Sent, SessionClientMessage, SessionServerMessage } from "../messages.js";
import type { Outbox } from "../outbox.js";
import { tokenCredentials } from "../policy.js";

/** The kernel's questions to one session's client. An unanswered question counts as a refusal. */
export class Questions {
  readonly #outbox: Outbox<SessionServerMessage>;
  readonly #waiting = new Map<number, (answer: SessionClientMessage) => void>();
  #lastId = 0;
  #isClosed = false;

  readonly interaction: Interaction = {
    confirm: async (description, { signal }) => {
      const answer = await this.ask(
        (requestId) => ({ confirmationRequest: { requestId, description } }),
        signal,
      );
      return answer.confirmationResponse?.response === "ALLOWED";
    },
    credentials: async (remote, { signal }) => {
      const answer = await this.ask(
        (requestId) => ({ credentialsRequest: { requestId, remote } }),
        signal,
      );
      const { basic, oauth } = answer.credentialsResponse ?? {};
      return oauth ? tokenCredentials(oauth.token) : basic;
    },
  };

  constructor(outbox: Outbox<SessionServerMessage>) {
    this.#outbox = outbox;
  }

  ask(
    question: (requestId: number) => Sent<SessionServerMessage>,
    signal: AbortSignal,
  ): Promise<SessionClientMessage> {
    if (this.#isClosed || signal.aborted) return Promise.resolve({});
    const requestId = ++this.#lastId;
    return new Promise((resolve) => {
      const settle = (answer: SessionClientMessage): void => {
        this.#waiting.delete(requestId);
        signal.removeEventListener("abort", withdraw);
        resolve(answer);
      };
      const withdraw = (): void => {
        this.#outbox.send({ questionWithdrawn: { requestId } });
        settle({});
      };
      this.#waiting.set(requestId, settle);
      signal.addEventListener("abort", withdraw);
      this.#outbox.send(question(requestId));
    });
  }

  /** An answer that nobody waits for is ignored: it may have crossed a withdrawal. */
  receive(message: SessionClientMessage): void {
    const { confirmationResponse, credentialsResponse, filesResponse, error } = message;
    const answer = confirmationResponse ?? credentialsResponse ?? filesResponse ?? error;
    if (answer) this.#waiting.get(answer.requestId)?.(message);
  }

  close(): void {
    this.#isClosed = true;
    for (const settle of [...this.#waiting.values()]) settle({});
  }
}
