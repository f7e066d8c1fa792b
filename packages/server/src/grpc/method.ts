import type { Interaction } from "@bowler-sdk/core";
import type { KernelCalls, KernelMethods, KernelStreams, Sent } from "./messages.js";
import type { Outbox } from "./outbox.js";
import type { Session } from "./session/session.js";

/** What a handler knows of the call that it serves. */
export interface Call {
  /** Aborts when the client cancels or is lost, and when the call has been answered. */
  readonly signal: AbortSignal;
  /** The one that the call's metadata names. */
  readonly session: Session | undefined;
  /** Asks the policy, and then that session. */
  readonly interaction: Interaction;
}

/** A stream of requests is an iterable, and a stream of responses ends when the handler does. */
type Handler<
  Name extends keyof KernelMethods,
  In = KernelMethods[Name][0],
  Out = KernelMethods[Name][1],
> = Name extends keyof KernelCalls
  ? (request: In, call: Call) => Sent<Out> | Promise<Sent<Out> | Buffer>
  : Name extends keyof KernelStreams
    ? (request: In, call: Call, outbox: Outbox<Out>) => Promise<void>
    : Name extends "ScriptHost.Session"
      ? (requests: AsyncIterable<In>, call: Call, outbox: Outbox<Out>) => Promise<void>
      : (requests: AsyncIterable<In>, call: Call) => Promise<Sent<Out>>;

/** The handlers of one service, by `Service.Method`. What they throw becomes the call's status. */
export type Methods = { readonly [Name in keyof KernelMethods]?: Handler<Name> };
