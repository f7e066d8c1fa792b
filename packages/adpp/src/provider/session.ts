import { AdppError } from "../model/errors.js";
import type {
  Operation,
  Payload,
  Request,
  RequestBodies,
  ResponseBodies,
  Status,
} from "../model/messages.js";
import type { Channel } from "../transport/channel.js";
import { decodeRequest } from "../wire/requests.js";
import { encodeResponse } from "../wire/responses.js";
import { attempt } from "./awaitable.js";
import type { Awaitable } from "./definitions.js";
import { statusOf } from "./status.js";

type Answer = (payload: Payload<RequestBodies>) => Awaitable<ResponseBodies[Operation]>;

const OK: Status = { code: "OK", message: "", details: {} };

/** Calls have queues of their own, and a safe call must get past a backlog of reads. */
const MAX_UNANSWERED = 4096;

/** Gives each request on `channel` exactly one reply. Settles when the channel ends. */
export function serveSession(channel: Channel, answer: Answer): Promise<void> {
  let greeted = false;
  let unanswered = 0;
  /** The latest request, if it was a call that could not be answered at once. */
  let running: { deviceId: string; answered: Promise<unknown> } | undefined;

  function admit({ payload }: Request): Awaitable<ResponseBodies[Operation]> {
    if (!greeted && payload?.operation !== "hello") {
      throw new AdppError("FAILED_PRECONDITION", "a session must begin with a successful Hello");
    }
    if (!payload) throw new AdppError("UNIMPLEMENTED", "the request names no known operation");
    if (unanswered > MAX_UNANSWERED && payload.operation !== "call") {
      throw new AdppError("RESOURCE_EXHAUSTED", `${MAX_UNANSWERED} requests are already waiting`);
    }
    const call = running;
    running = undefined;
    // This lets a client send a call and its read-back together, and so save a round trip.
    if (payload.operation === "readSignals" && payload.body.deviceId === call?.deviceId) {
      const read = (): Awaitable<ResponseBodies[Operation]> => answer(payload);
      return call.answered.then(read, read);
    }
    const body = answer(payload);
    greeted = true;
    if (payload.operation === "call" && body instanceof Promise) {
      running = { deviceId: payload.body.deviceId, answered: body };
    }
    return body;
  }

  function fail({ id }: Request, error: unknown): void {
    unanswered--;
    const tooLarge = error instanceof AdppError && error.code === "FRAME_TOO_LARGE";
    const status = statusOf(error, tooLarge ? "RESOURCE_EXHAUSTED" : "INTERNAL");
    channel.send(encodeResponse({ id, status, payload: undefined }));
  }

  function succeed(request: Request, body: ResponseBodies[Operation]): void {
    const payload = { operation: request.payload?.operation, body } as Payload<ResponseBodies>;
    try {
      channel.send(encodeResponse({ id: request.id, status: OK, payload }));
      unanswered--;
    } catch (error) {
      fail(request, error);
    }
  }

  return new Promise((resolve, reject) => {
    let isOpen = true;
    const end = (error?: AdppError): void => {
      isOpen = false;
      // Replies that are ready by now still go out.
      setImmediate(() => channel.close());
      if (error) reject(error);
      else resolve();
    };
    channel.open({
      close: end,
      message(bytes) {
        if (!isOpen) return;
        let request: Request;
        try {
          request = decodeRequest(bytes);
        } catch (error) {
          end(error as AdppError);
          return;
        }
        unanswered++;
        void attempt(
          () => admit(request),
          (body) => succeed(request, body),
          (error) => fail(request, error),
        );
      },
    });
  });
}
