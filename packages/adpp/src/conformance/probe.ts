import { messageOf } from "../model/errors.js";
import { PROTOCOL_VERSION } from "../model/messages.js";
import type { Operation, Payload, RequestBodies, Response } from "../model/messages.js";
import type { ResponseBodies, StatusCode } from "../model/messages.js";
import { encodeFrames, FrameDecoder } from "../transport/framing.js";
import { encodeRequest } from "../wire/requests.js";
import { decodeResponse } from "../wire/responses.js";
import type { Peer } from "./peer.js";

/** Ids start past 2^53, where a provider that keeps them in a double would round them. */
const FIRST_ID = 2n ** 53n + 1n;

export const HELLO = {
  protocolVersion: PROTOCOL_VERSION,
  clientName: "bowler-conformance",
  clientVersion: "1",
};

/** The rules that any message can break, whichever rule asked for it. */
export type StreamRule =
  "stdio.frames-only" | "response.request-id" | "response.status" | "response.payload";

export interface Reply<O extends Operation> {
  readonly code: StatusCode;
  readonly message: string;
  readonly body: ResponseBodies[O] | undefined;
}

/** A strict client with one request in flight. It records every protocol violation that it sees. */
export class Probe {
  readonly #peer: Peer;
  readonly #timeoutMs: number;
  readonly #violations: Map<StreamRule, string>;
  #nextId = FIRST_ID;
  #listener: ((response: Response | Error) => void) | undefined;
  #failure: Error | undefined;
  #sentGarbage = false;

  constructor(peer: Peer, timeoutMs: number, violations: Map<StreamRule, string>) {
    this.#peer = peer;
    this.#timeoutMs = timeoutMs;
    this.#violations = violations;
    const decoder = new FrameDecoder("u32le");
    let isReadable = true;
    peer.onData((chunk) => {
      try {
        if (isReadable) decoder.push(chunk, (message) => this.#receive(decodeResponse(message)));
      } catch (error) {
        isReadable = false;
        this.#fail(this.#recordViolation("stdio.frames-only", messageOf(error)));
      }
    });
    void peer.exited.then((how) => {
      if (!decoder.isBetweenFrames)
        this.#recordViolation("stdio.frames-only", "its output ends mid-frame");
      this.#fail(`it exited with ${how}\n${peer.lastOutput()}`.trim());
    });
  }

  get isBroken(): boolean {
    return this.#failure !== undefined;
  }

  /** Frames a request without sending it. `extend` may add to the encoded message. */
  frame<O extends Operation>(
    operation: O,
    body: RequestBodies[O],
    extend = (message: Uint8Array): Uint8Array => message,
  ): { id: bigint; bytes: Buffer } {
    const id = this.#nextId++;
    const payload = { operation, body } as Payload<RequestBodies>;
    return { id, bytes: encodeFrames([extend(encodeRequest({ id, payload }))], "u32le") };
  }

  write(bytes: Uint8Array): void {
    this.#peer.write(bytes);
  }

  /** Waits for the answers to `ids`, in any order. Call it before yielding after the write. */
  answers(ids: readonly bigint[], timeoutMs = this.#timeoutMs): Promise<Response[]> {
    if (this.#failure) return Promise.reject(this.#failure);
    const waiting = new Set(ids);
    const responses: Response[] = [];
    const timer = setTimeout(() => this.#fail(`no answer came within ${timeoutMs} ms`), timeoutMs);
    return new Promise<Response[]>((resolve, reject) => {
      this.#listener = (response) => {
        if (response instanceof Error) return reject(response);
        if (!waiting.delete(response.id)) {
          const problem = `request ${ids.join(" or ")} was answered with the id ${response.id}`;
          return this.#fail(this.#recordViolation("response.request-id", problem));
        }
        responses.push(response);
        if (responses.length < ids.length) return;
        this.#listener = undefined;
        resolve(responses);
      };
    }).finally(() => clearTimeout(timer));
  }

  async ask<O extends Operation>(
    operation: O,
    body: RequestBodies[O],
    timeoutMs?: number,
  ): Promise<Reply<O>> {
    const { id, bytes } = this.frame(operation, body);
    this.write(bytes);
    const [{ status, payload }] = (await this.answers([id], timeoutMs)) as [Response];
    const answer = payload?.operation === operation ? payload.body : undefined;
    if (status.code === "OK" ? !answer : payload) {
      const carried = payload ? `a ${payload.operation} payload` : "no payload";
      this.#recordViolation(
        "response.payload",
        `${operation} was answered with ${status.code} and ${carried}`,
      );
    }
    return { ...status, body: answer as ResponseBodies[O] | undefined };
  }

  /** The body of an answer that must be OK. */
  async get<O extends Operation>(
    operation: O,
    body: RequestBodies[O],
    timeoutMs?: number,
  ): Promise<ResponseBodies[O]> {
    const reply = await this.ask(operation, body, timeoutMs);
    if (reply.code === "OK" && reply.body) return reply.body;
    const problem =
      reply.code === "OK" ? "OK without its payload" : `${reply.code} ${reply.message}`;
    throw new Error(`${operation} was answered with ${problem}`.trim());
  }

  /**
   * Sends bytes that are not a request, and returns the provider's reaction: a status, or an exit.
   */
  sendGarbage(garbage: Uint8Array): Promise<StatusCode | { exit: number | string } | undefined> {
    this.#sentGarbage = true;
    this.write(garbage);
    const status = new Promise<StatusCode>((resolve) => {
      this.#listener = (response) => {
        if (!(response instanceof Error)) resolve(response.status.code);
      };
    });
    return this.#inTime(Promise.race([status, this.#peer.exited.then((exit) => ({ exit }))]));
  }

  /** Ends its input, and resolves to how it exited: undefined if it had to be killed. */
  async close(): Promise<number | string | undefined> {
    this.#peer.endInput();
    const how = await this.#inTime(this.#peer.exited);
    this.#peer.kill();
    await this.#peer.exited;
    return how;
  }

  #inTime<T>(work: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(undefined), this.#timeoutMs);
      void work.then(resolve).finally(() => clearTimeout(timer));
    });
  }

  #receive(response: Response): void {
    if (response.status.code === "UNSPECIFIED") {
      this.#recordViolation(
        "response.status",
        `an answer has no status (${response.payload?.operation ?? "no payload"})`,
      );
    }
    if (this.#listener) this.#listener(response);
    else if (!this.#failure && !this.#sentGarbage) {
      this.#recordViolation(
        "response.request-id",
        `an answer with the id ${response.id} came unasked`,
      );
    }
  }

  #recordViolation(rule: StreamRule, problem: string): string {
    if (!this.#violations.has(rule)) this.#violations.set(rule, problem);
    return problem;
  }

  #fail(problem: string): void {
    this.#failure ??= new Error(problem);
    this.#listener?.(this.#failure);
    this.#listener = undefined;
  }
}
