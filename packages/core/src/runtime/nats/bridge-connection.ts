import { hostname } from "node:os";
import type { NatsConnection } from "@nats-io/transport-node";
import { deferred } from "../../base/deferred.js";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import type { NatsAddress } from "../../model/config/nats-entry.js";
import type { Connection } from "../supervision/connection.js";
import type { ConnectionOwner } from "../supervision/context.js";
import { ask, connectNats, flushAndClose, serversOf } from "./connect-nats.js";
import { Link } from "./link.js";
import { decode, linkSubjects, PROTOCOL_VERSION, reply, SAFE_CALL_KEY } from "./protocol.js";
import type { Notice, Reply, Request } from "./protocol.js";

/** Takes control of a provider that a bridge serves. */
export async function connectBridge(
  address: NatsAddress,
  owner: ConnectionOwner,
): Promise<Connection> {
  const name = `${owner.context.config.runtime.name || "a runtime"} (process ${process.pid} on ${hostname()})`;
  const nats = await connectNats(address, name);
  const giveUp = (): void => void nats.close();
  owner.signal.addEventListener("abort", giveUp);
  try {
    owner.signal.throwIfAborted();
    return serveOver(nats, address, await attach(nats, address, name, owner), owner);
  } catch (error) {
    giveUp();
    throw owner.signal.aborted ? new BowlerError("CANCELLED", "it was stopped") : error;
  } finally {
    owner.signal.removeEventListener("abort", giveUp);
  }
}

type Terms = Extract<Reply, { type: "attached" }>;

async function attach(
  nats: NatsConnection,
  address: NatsAddress,
  runtime: string,
  { entry, context }: ConnectionOwner,
): Promise<Terms> {
  const { subject } = address;
  const request: Request = {
    type: "attach",
    version: PROTOCOL_VERSION,
    runtime,
    stamp: context.clock.now(),
  };
  const answer = await ask(nats, subject, request, entry.hello_timeout_ms);
  const terms = answer && decode(reply, answer.data);
  if (terms?.type === "attached") return terms;
  if (terms) throw new BowlerError(terms.code, terms.message);
  const where = `${subject} at ${serversOf(address).join(", ")}`;
  const problem = answer
    ? `what answers on ${where} is no bridge`
    : `no bridge answers on ${where}`;
  throw new BowlerError("BRIDGE_NOT_FOUND", problem);
}

function serveOver(
  nats: NatsConnection,
  { subject }: NatsAddress,
  terms: Terms,
  owner: ConnectionOwner,
): Connection {
  const { entry, context } = owner;
  const { toBridge, toRuntime } = linkSubjects(subject, terms.link);
  const lost = deferred<Error>();

  function onNotice(notice: Notice): void {
    if (notice.type === "rediscover") {
      owner.rediscover().catch((error: unknown) => context.log.warn(messageOf(error), entry.id));
    }
    if (notice.type !== "call") return;
    const { id, deviceId, name, args } = notice;
    context.observer.call(`${entry.id}/${deviceId}`, name, args).then(
      () => link.tell({ type: "called", id }),
      (error: unknown) =>
        link.tell({
          type: "called",
          id,
          error: { code: codeOf(error) ?? "INTERNAL", message: messageOf(error) },
        }),
    );
  }

  const { timeoutMs, stamp } = terms;
  const link = new Link({
    nats,
    clock: context.clock,
    peer: "bridge",
    inbound: toRuntime,
    outbound: toBridge,
    timeoutMs,
    stamp,
    onNotice,
    onEnd: lost.resolve,
  });
  void nats
    .closed()
    .then(() => link.end(new BowlerError("LINK_LOST", "the connection to NATS was lost")));

  return {
    channel: link.channel,
    pid: undefined,
    // Most of a reply's time is the network's, and the bridge paces the provider itself.
    pace: { fastMs: 50, slowMs: 250, window: 32 },
    safeCallKey: SAFE_CALL_KEY,
    lost: lost.promise,
    gone: Promise.resolve(),
    checkHeartbeat: () => link.checkAlive(),
    announceServing: () => link.tell({ type: "serving" }),
    async close() {
      link.end(new BowlerError("LINK_LOST", "the runtime ended the session"));
      await flushAndClose(nats, context.clock);
    },
    stderrTail: () => "",
  };
}
