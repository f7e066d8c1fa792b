// Between grpc-js's four kinds of call and handlers that are plain async functions.
import { setMaxListeners } from "node:events";
import type { Duplex } from "node:stream";
import { inspect } from "node:util";
import { BowlerError, isBowlerError } from "@bowler-sdk/core";
import { ServerInterceptingCall } from "@grpc/grpc-js";
import type { Metadata, sendUnaryData, Server, ServerInterceptor } from "@grpc/grpc-js";
import { bearerCheck } from "../bearer-token.js";
import { startGate } from "../start-gate.js";
import type { Kernel } from "./kernel.js";
import type { Call, Methods } from "./method.js";
import { Outbox } from "./outbox.js";
import { acceptingEncoded, definitionOf, SESSION_KEY } from "./protos.js";
import { statusOf } from "./status.js";

type AnyCall = Duplex & { readonly metadata: Metadata; readonly request?: unknown };
type AnyHandler = (request: unknown, call: Call, outbox: Outbox<unknown>) => unknown;

/** Refuses a call with a wrong token before any of its messages is read. */
export function requireToken(token: string): ServerInterceptor {
  const isValid = bearerCheck(token);
  const refusal = new BowlerError(
    "UNAUTHENTICATED",
    "the token is missing or wrong; it is sent as authorization: Bearer TOKEN",
  );
  return (_method, call) =>
    new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, next) {
            if (isValid(metadata.get("authorization")[0]?.toString())) next(metadata);
            else call.sendStatus(statusOf(refusal));
          },
        }),
    });
}

/** Returns the function that waits for the handlers that are at work. */
export function addMethods(
  server: Server,
  kernel: Kernel,
  services: readonly Methods[],
): () => Promise<unknown> {
  const working = new Set<Promise<void>>();
  const untilStarted = startGate(kernel.runtime);
  setMaxListeners(0, kernel.closing);
  for (const [name, handler] of services.flatMap((methods) => Object.entries(methods))) {
    const handle: AnyHandler = (...given) => {
      const begin = (): unknown => (handler as AnyHandler)(...given);
      const starting = untilStarted();
      return starting ? starting.then(begin) : begin();
    };
    const serve = (call: AnyCall, reply?: sendUnaryData<unknown>): void => {
      const work = answer(kernel, name, handle, call, reply).finally(() => working.delete(work));
      working.add(work);
    };
    server.addService({ [name]: acceptingEncoded(definitionOf(name)) }, { [name]: serve as never });
  }
  return () => Promise.all(working);
}

async function answer(
  kernel: Kernel,
  name: string,
  handler: AnyHandler,
  call: AnyCall,
  reply: sendUnaryData<unknown> | undefined,
): Promise<void> {
  const [over, unwanted] = [new AbortController(), new AbortController()];
  const { signal } = unwanted;
  setMaxListeners(0, over.signal, signal);
  const end = (): void => {
    over.abort(new BowlerError("CANCELLED", `${name} was cancelled`));
    unwanted.abort(over.signal.reason);
  };
  // When the kernel closes, the handler is aborted, but its final messages are still sent.
  kernel.closing.addEventListener("abort", () => unwanted.abort(kernel.closing.reason), { signal });
  call.once("cancelled", end);
  try {
    kernel.closing.throwIfAborted();
    const session = sessionOf(kernel, call.metadata);
    const interaction = kernel.policy.before(session?.interaction);
    const request = definitionOf(name).requestStream
      ? call.iterator({ destroyOnReturn: false })
      : call.request;
    const response = await handler(
      request,
      { signal, session, interaction },
      new Outbox(call, over.signal),
    );
    if (reply) reply(null, response);
    else call.end();
  } catch (error) {
    if (over.signal.aborted) return;
    const cause: unknown = signal.aborted ? signal.reason : error;
    if (!isBowlerError(cause)) kernel.runtime.log.error(`${name} failed: ${inspect(cause)}`);
    if (reply) reply(statusOf(cause));
    else call.emit("error", statusOf(cause));
  } finally {
    end();
  }
}

function sessionOf({ sessions }: Kernel, metadata: Metadata): Call["session"] {
  const [id] = metadata.get(SESSION_KEY);
  const session = id && sessions.get(id.toString());
  if (session || !id) return session || undefined;
  throw new BowlerError("SESSION_NOT_FOUND", `the session that ${SESSION_KEY} names is not open`);
}
