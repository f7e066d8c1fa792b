import { randomUUID } from "node:crypto";
import { serveRequests } from "@bowler-sdk/adpp";
import type { Msg, NatsConnection } from "@nats-io/transport-node";
import type { Clock } from "../../base/clock.js";
import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { RuntimeEvent } from "../../model/events.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import { Link } from "../../runtime/nats/link.js";
import { encode, linkSubjects, PROTOCOL_VERSION } from "../../runtime/nats/protocol.js";
import type { Notice, Reply, Request } from "../../runtime/nats/protocol.js";
import type { Arming } from "../../runtime/safety/arming.js";
import type { StateCache } from "../../runtime/state/state-cache.js";
import { providerProxy, type ProxyParts } from "./provider-proxy.js";

type Attach = Extract<Request, { type: "attach" }>;

/** A runtime that asks for control while another seems to have it. */
interface Contender {
  readonly nats: NatsConnection;
  readonly message: Msg;
  readonly request: Attach;
  readonly since: number;
}

/** The parts of the bridge's own machine that serving a provider takes. */
interface BridgeParts extends ProxyParts {
  readonly log: Log;
  readonly events: EventBus;
  readonly cache: StateCache;
  readonly arming: Arming;
}

const MAX_CONTENDERS = 16;

/** One provider of a bridge: it admits one runtime at a time, and goes safe whenever it loses it. */
export class ServedProvider {
  readonly #id: string;
  readonly #subject: string;
  readonly #timeoutMs: number;
  readonly #clock: Clock;
  readonly #ownCalls = new Map<number, Deferred<void>>();
  #parts: BridgeParts | undefined;
  #holder: { readonly link: Link; readonly name: string } | undefined;
  #contenders: Contender[] = [];
  #inService = deferred<Link>();
  #lastCallId = 0;
  #isRediscoveryDue = false;

  constructor(id: string, subject: string, timeoutMs: number, clock: Clock) {
    this.#clock = clock;
    this.#id = id;
    this.#subject = subject;
    this.#timeoutMs = timeoutMs;
  }

  /** From now on, runtimes may attach. */
  open(parts: BridgeParts): void {
    this.#parts = parts;
    parts.events.listen((event) => {
      if ("providerId" in event && event.providerId === this.#id) this.#follow(event, parts);
    });
  }

  /** Ends the present session, if there is one, and admits no other. */
  close(reason: BowlerError): void {
    this.#parts = undefined;
    this.dismiss(reason);
  }

  dismiss(reason: BowlerError): void {
    this.#contenders = [];
    this.#holder?.link.end(reason);
  }

  admit(nats: NatsConnection, message: Msg, request: Attach): void {
    const contender = { nats, message, request, since: this.#clock.now() };
    // The holder may be this same runtime, restarted. Wait for its next beat or its timeout.
    if (this.#holder && this.#contenders.length < MAX_CONTENDERS) this.#contenders.push(contender);
    else this.#answer(contender);
  }

  /** A call that the provider itself asks for. Only the runtime in control knows whether it may go. */
  async callUpstream(
    deviceId: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
  ): Promise<void> {
    const link = await this.#inService.promise;
    const id = ++this.#lastCallId;
    const answer = deferred();
    this.#ownCalls.set(id, answer);
    link.tell({ type: "call", id, deviceId, name, args });
    return answer.promise;
  }

  #answer(contender: Contender): void {
    // A contender that has waited may be on a connection that has closed since.
    if (!contender.nats.isClosed()) contender.message.respond(encode(this.#attach(contender)));
  }

  #attach({ nats, request }: Contender): Reply {
    const parts = this.#parts;
    const provider = parts?.host.find(this.#id);
    const refuse = (code: string, problem: string): Reply => ({
      type: "refused",
      code,
      message: `${this.#subject} ${problem}`,
    });
    if (request.version !== PROTOCOL_VERSION) {
      return refuse(
        "PROTOCOL_MISMATCH",
        `speaks version ${PROTOCOL_VERSION} of the bridge protocol, not ${request.version}`,
      );
    }
    if (this.#holder)
      return refuse(
        "BRIDGE_BUSY",
        `is controlled by ${this.#holder.name}, and takes one runtime at a time`,
      );
    if (!parts || !provider?.session || !provider.status().available) {
      const why = provider?.status().lastError?.message ?? "the bridge is starting or stopping";
      return refuse("PROVIDER_UNAVAILABLE", `is down: ${why}`);
    }

    const { dispatcher } = provider.session;
    const id = randomUUID();
    const { toBridge, toRuntime } = linkSubjects(this.#subject, id);
    const link: Link = new Link({
      nats,
      clock: this.#clock,
      peer: "runtime",
      inbound: toBridge,
      outbound: toRuntime,
      timeoutMs: this.#timeoutMs,
      stamp: request.stamp,
      onNotice: (notice) => this.#handle(notice, link),
      expectsMore: () => dispatcher.isReading,
      onHeard: () => this.#refuseContenders(link),
      onEnd: (reason) => this.#release(reason, parts),
    });
    this.#holder = { link, name: request.runtime.replaceAll(/\p{Cc}/gu, " ").slice(0, 200) };
    // Re-arming is the runtime's business. Here it only makes the next loss an event again.
    parts.arming.forget(this.#id);
    parts.log.info(`${this.#holder.name} has taken control`, this.#id);
    serveRequests(link.channel, providerProxy(parts, this.#id, provider.session)).catch(
      (error: unknown) => link.end(new BowlerError("LINK_LOST", messageOf(error))),
    );
    return { type: "attached", link: id, timeoutMs: this.#timeoutMs, stamp: this.#clock.now() };
  }

  #refuseContenders({ provenAt }: Link): void {
    while ((this.#contenders[0]?.since ?? Infinity) < provenAt) {
      this.#answer(this.#contenders.shift() as Contender);
    }
  }

  #release(reason: BowlerError, { safeState, registry, log }: BridgeParts): void {
    void safeState.run("its runtime was lost", { devices: registry.of(this.#id) });
    log.warn(`making its devices safe: ${reason.message}`, this.#id);
    this.#holder = undefined;
    for (const call of this.#ownCalls.values()) call.reject(reason);
    this.#ownCalls.clear();
    // Calls that still wait for a first runtime go on waiting.
    const waiting = this.#inService;
    this.#inService = deferred();
    waiting.resolve(this.#inService.promise);
    for (const contender of this.#contenders.splice(0).reverse()) this.#answer(contender);
  }

  #handle(notice: Notice, link: Link): void {
    if (notice.type === "serving") this.#inService.resolve(link);
    if (notice.type !== "called") return;
    const call = this.#ownCalls.get(notice.id);
    this.#ownCalls.delete(notice.id);
    if (notice.error) call?.reject(new BowlerError(notice.error.code, notice.error.message));
    else call?.resolve();
  }

  #follow(event: RuntimeEvent, { registry, host, cache }: BridgeParts): void {
    const link = this.#holder?.link;
    if (!link) return;
    if (event.type === "provider_health_change" && !event.available) {
      link.end(
        new BowlerError(
          "PROVIDER_EXITED",
          `behind the bridge, ${event.error?.message ?? "it ended"}`,
        ),
      );
    }
    // What is left is a provider that went safe by itself, since this bridge had stalled.
    const isUp = host.find(this.#id)?.session !== undefined;
    if (
      event.type === "arming_change" &&
      !event.armed &&
      isUp &&
      cache.isAvailable(event.handle) &&
      registry.find(event.handle)
    ) {
      link.end(
        new BowlerError(
          "LINK_LOST",
          `behind the bridge, ${event.handle} was lost: ${event.reason}`,
        ),
      );
    }
    if (
      (event.type === "device_added" || event.type === "device_removed") &&
      !this.#isRediscoveryDue
    ) {
      this.#isRediscoveryDue = true;
      setImmediate(() => {
        this.#isRediscoveryDue = false;
        link.tell({ type: "rediscover" });
      });
    }
  }
}
