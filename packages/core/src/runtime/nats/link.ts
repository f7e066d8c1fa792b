import { Readable } from "node:stream";
import { streamChannel, type Channel } from "@bowler-sdk/adpp";
import type { NatsConnection, Subscription } from "@nats-io/transport-node";
import type { Clock } from "../../base/clock.js";
import { every } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import { Envelopes, HEADER_BYTES, type Kind } from "./envelope.js";
import { decode, encode, notice, type Notice } from "./protocol.js";

interface LinkOptions {
  readonly nats: NatsConnection;
  readonly clock: Clock;
  /** Who is at the other end. */
  readonly peer: "bridge" | "runtime";
  readonly inbound: string;
  readonly outbound: string;
  readonly timeoutMs: number;
  /** The other end's time, from the handshake. */
  readonly stamp: number;
  readonly onNotice: (notice: Notice) => void;
  /** While this holds, the stream waits for up to a millisecond, so that it takes fewer messages. */
  readonly expectsMore?: () => boolean;
  readonly onHeard?: () => void;
  /** Called once, at once, however the link ends. */
  readonly onEnd: (reason: BowlerError) => void;
}

const BEATS_PER_TIMEOUT = 10;
const NOTHING = new Uint8Array();

/** One end of a runtime's session with a bridge. It is never resumed. */
export class Link {
  readonly channel: Channel;
  readonly #options: LinkOptions;
  readonly #envelopes: Envelopes;
  readonly #subscription: Subscription;
  readonly #stream = new Readable({ read: () => undefined });
  readonly #stopBeating: (() => void) | undefined;
  #cancelWatchdog: (() => void) | undefined;
  #unsent: Uint8Array[] = [];
  #cancelFlush: (() => void) | undefined;
  #isOver = false;

  constructor(options: LinkOptions) {
    const { nats, clock, peer, inbound, timeoutMs, stamp } = options;
    this.#options = options;
    this.#envelopes = new Envelopes(timeoutMs, stamp, clock.now());
    this.#subscription = nats.subscribe(inbound, {
      callback: (error, message) =>
        error ? this.#lose(error.message) : this.#receive(message.data),
    });
    this.channel = streamChannel({
      input: this.#stream,
      output: {
        writable: true,
        writableLength: 0,
        write: (bytes) => this.#write(bytes),
        end: ignore,
        on: ignore,
      },
    });
    if (peer === "bridge") {
      this.#stopBeating = every(clock, timeoutMs / BEATS_PER_TIMEOUT, () =>
        this.#send("beat", NOTHING),
      );
      this.#send("beat", NOTHING);
    }
    this.#watch();
  }

  get provenAt(): number {
    return this.#envelopes.provenAt;
  }

  tell(message: Notice): void {
    this.#send("notice", encode(message));
  }

  /** Ends the link if its time has run out, without waiting for the watchdog's timer. */
  checkAlive(): void {
    if (this.#envelopes.timeLeft(this.#options.clock.now()) > 0) return;
    const { peer, timeoutMs } = this.#options;
    this.#lose(`nothing was heard from the ${peer} for ${timeoutMs} ms`);
  }

  /** Ends the link, and tells the other end why if it can still be reached. */
  end(reason: BowlerError): void {
    this.#flush();
    if (this.#isOver) return;
    const { code, message } = reason;
    this.#isOver = true;
    this.#publish("notice", encode({ type: "bye", code, message }));
    this.#stopBeating?.();
    this.#cancelWatchdog?.();
    this.#subscription.unsubscribe();
    this.#options.onEnd(reason);
    // Later, so that the reason is known before the channel merely says that it has closed.
    setImmediate(() => this.#stream.destroy());
  }

  #lose(why: string): void {
    this.end(new BowlerError("LINK_LOST", why));
  }

  #watch(): void {
    this.checkAlive();
    if (this.#isOver) return;
    const { clock } = this.#options;
    this.#cancelWatchdog = clock.setTimer(this.#envelopes.timeLeft(clock.now()), () =>
      this.#watch(),
    );
  }

  #receive(bytes: Uint8Array): void {
    if (this.#isOver) return;
    const opened = this.#envelopes.open(bytes, this.#options.clock.now());
    if (opened.fault !== undefined) return this.#lose(opened.fault);
    if (opened.kind === "stream") this.#stream.push(opened.payload);
    if (opened.kind === "beat" && this.#options.peer === "runtime") this.#send("beat", NOTHING);
    const message = opened.kind === "notice" ? decode(notice, opened.payload) : undefined;
    if (message?.type === "bye") return this.end(new BowlerError(message.code, message.message));
    if (message) this.#options.onNotice(message);
    this.#options.onHeard?.();
  }

  #write(bytes: Uint8Array): void {
    this.#unsent.push(bytes);
    const { clock, expectsMore } = this.#options;
    if (expectsMore?.()) this.#cancelFlush ??= clock.setTimer(1, () => this.#flush());
    else this.#flush();
  }

  /** An ADPP frame may be larger than a NATS message, so the link carries a stream of bytes. */
  #flush(): void {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    const bytes = Buffer.concat(this.#unsent.splice(0));
    const room = (this.#options.nats.info?.max_payload ?? 65_536) - HEADER_BYTES;
    for (let at = 0; at < bytes.length; at += room)
      this.#send("stream", bytes.subarray(at, at + room));
  }

  #send(kind: Kind, payload: Uint8Array): void {
    const failure = this.#isOver ? undefined : this.#publish(kind, payload);
    if (failure !== undefined) this.#lose(failure);
  }

  /** Returns why it failed, if it did. */
  #publish(kind: Kind, payload: Uint8Array): string | undefined {
    const { nats, clock, peer, outbound } = this.#options;
    // A runtime is listening only once it has spoken.
    if (peer === "runtime" && !this.#envelopes.hasHeard) return undefined;
    try {
      nats.publish(outbound, this.#envelopes.seal(kind, payload, clock.now()));
      return undefined;
    } catch (error) {
      return `NATS took no more: ${messageOf(error)}`;
    }
  }
}

function ignore(): void {}
