import type { Operation, RequestBodies, ResponseBodies } from "../model/messages.js";
import type { Channel } from "../transport/channel.js";
import type { Awaitable } from "./definitions.js";
import { serveSession } from "./session.js";

/** The answer to each ADPP operation. An `AdppError` that one throws becomes the reply's status. */
export type RequestHandlers = {
  readonly [O in Operation]: (request: RequestBodies[O]) => Awaitable<ResponseBodies[O]>;
};

/**
 * Answers a client with `handlers`, and validates nothing. It is for a proxy in front of another
 * provider; to write a provider, use `serveStdio` or `createProvider`. Settles when the channel ends.
 */
export function serveRequests(channel: Channel, handlers: RequestHandlers): Promise<void> {
  return serveSession(channel, ({ operation, body }) => handlers[operation](body as never));
}
