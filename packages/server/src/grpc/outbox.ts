import type { Writable } from "node:stream";
import { BowlerError } from "@bowler-sdk/core";
import type { Sent } from "./messages.js";

/** Messages that wait for a slow client. */
const MAX_WAITING = 256;
/** A runtime's stop waits for its scripts' storage to be sent, and must not wait for ever. */
const STALL_TIMEOUT_MS = 20_000;

/** The responses of one call. Once the call has ended, whatever is sent is dropped. */
export class Outbox<Message> {
  readonly #stream: Writable;
  readonly #ended: AbortSignal;

  constructor(stream: Writable, ended: AbortSignal) {
    this.#stream = stream;
    this.#ended = ended;
  }

  /**
   * Whether the client is so far behind that optional messages, such as progress, should be
   * dropped.
   */
  get isFull(): boolean {
    return this.#stream.writableLength >= MAX_WAITING;
  }

  send(message: Sent<Message>): void {
    if (!this.#ended.aborted) this.#stream.write(message);
  }

  /** Sends at the client's pace. Rejects if the call ends first, or the client stops reading. */
  async sendPaced(message: Sent<Message>): Promise<void> {
    this.#ended.throwIfAborted();
    const failure = await new Promise<unknown>((resolve) => {
      const settle = (outcome?: unknown): void => {
        clearTimeout(deadline);
        this.#ended.removeEventListener("abort", onEnd);
        resolve(outcome);
      };
      const onEnd = (): void => settle(this.#ended.reason);
      const onStall = (): void =>
        settle(new BowlerError("TIMEOUT", `the client read nothing for ${STALL_TIMEOUT_MS} ms`));
      const deadline = setTimeout(onStall, STALL_TIMEOUT_MS);
      this.#ended.addEventListener("abort", onEnd);
      this.#stream.write(message, settle);
    });
    if (failure) throw failure as Error;
  }
}
