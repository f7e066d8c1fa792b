import type { Clock } from "../../../../base/clock.js";
import { BowlerError } from "../../../../base/errors.js";
import type { Link } from "../links/link.js";
import { FRAME_BYTES, HEADER_BYTES, Management, Operation, Packet, Status } from "../protocol.js";

const RESEND_MS = 50;

export interface RpcOptions {
  readonly clock: Clock;
  /** How long a request is repeated before the board counts as silent. */
  readonly timeoutMs: number;
}

interface Pending {
  /** Whether a frame with the request's packet id and seq is its reply. */
  readonly accepts: (reply: Uint8Array) => boolean;
  readonly frame: Uint8Array;
  readonly resolve: (reply: Uint8Array) => void;
  readonly reject: (error: Error) => void;
  resendsLeft: number;
  cancelTimer: () => void;
}

/** The host's side of the transport: one request at a time, repeated until it is answered. */
export class RpcClient {
  readonly link: Link;
  readonly #options: RpcOptions;
  #pending: Pending | undefined;
  #lost: Error | undefined;
  #discoverySeq = 0;
  #tag = Math.floor(Math.random() * 0x10000);

  constructor(link: Link, options: RpcOptions) {
    this.link = link;
    this.#options = options;
    link.listen({ frame: (frame) => this.#receive(frame), lost: (error) => this.#fail(error) });
  }

  /** Starts a session, whatever state the last host left the board in. */
  async connect(timeoutMs = this.#options.timeoutMs): Promise<void> {
    // The board runs whichever of the two it expects, and then expects 0.
    await this.#manage(1, Management.disconnect, timeoutMs);
    await this.#manage(0, Management.disconnect);
    const status = await this.#manage(0, Management.connect);
    // A lost status means that the board took this for a repeat, so an earlier copy ran.
    if (status !== Status.accepted && status !== Status.lost) {
      const message = `${this.link.name} refused a session (status ${status}); is another host using it?`;
      throw new BowlerError("BOARD_PROTOCOL", message);
    }
    this.#discoverySeq = 0;
  }

  /**
   * Adopts the sequence number of the board's session, and changes nothing in it. Returns whether
   * there is a session.
   */
  async rejoin(timeoutMs: number): Promise<boolean> {
    // Whether the board runs this or takes it for a repeat, it expects 1 afterwards.
    const frame = frameOf(Packet.discovery, 0, 1, [Operation.capabilities]);
    const [, , ack] = await this.#request(frame, undefined, timeoutMs);
    this.#discoverySeq = 1;
    return ack === 0;
  }

  /**
   * Whether older firmware still has the session of this client, or of the `earlier` one. The board
   * takes the frame for a repeat, so it acknowledges it with no status and runs nothing.
   */
  async hasLegacySession(earlier: RpcClient = this, timeoutMs?: number): Promise<boolean> {
    this.#discoverySeq = earlier.#discoverySeq;
    const seq = this.#discoverySeq ^ 1;
    const frame = frameOf(Packet.discovery, seq, seq ^ 1, [Operation.capabilities]);
    const [, , ack, status] = await this.#request(frame, undefined, timeoutMs);
    // On a new link it may be another board, and our own firmware would repeat its last status.
    return ack === seq && (earlier === this || status === Status.lost);
  }

  async disconnect(): Promise<void> {
    await this.#manage(1, Management.disconnect);
  }

  /** Runs a discovery operation exactly once, and gives the reply's payload. */
  async discover(payload: ArrayLike<number>): Promise<Uint8Array> {
    const seq = this.#discoverySeq;
    const reply = await this.#request(frameOf(Packet.discovery, seq, seq ^ 1, payload));
    // A board without a session sends the header back untouched.
    if (reply[2] !== seq) {
      throw new BowlerError("BOARD_RESTARTED", `the board on ${this.link.name} has restarted`);
    }
    this.#discoverySeq ^= 1;
    return reply.subarray(HEADER_BYTES);
  }

  /** Writes and reads a resource or a group, at least once, and gives the reply's payload. */
  async exchange(packet: number, payload: Uint8Array): Promise<Uint8Array> {
    // The board echoes seq and ack, so they can tell this reply from a late one.
    const [high, low] = this.#nextTag();
    const reply = await this.#request(
      frameOf(packet, high, low, payload),
      (frame) => frame[2] === low,
    );
    return reply.subarray(HEADER_BYTES);
  }

  close(): Promise<void> {
    this.#fail(new BowlerError("PORT_LOST", `${this.link.name} was closed`));
    return this.link.close();
  }

  async #manage(seq: number, operation: number, timeoutMs?: number): Promise<number> {
    // A late reply to a disconnect looks like a reply to a connect. The echoed tag tells them
    // apart.
    const [high, low] = this.#nextTag();
    const accepts = ([, , ack, status, first, second]: Uint8Array): boolean =>
      ack === seq && (status === Status.lost || (first === high && second === low));
    const frame = frameOf(Packet.management, seq, seq ^ 1, [operation, high, low]);
    return (await this.#request(frame, accepts, timeoutMs))[HEADER_BYTES] ?? Status.lost;
  }

  #nextTag(): [number, number] {
    this.#tag = (this.#tag + 1) & 0xffff;
    return [this.#tag >> 8, this.#tag & 0xff];
  }

  #request(
    frame: Uint8Array,
    accepts: Pending["accepts"] = () => true,
    timeoutMs = this.#options.timeoutMs,
  ): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.#lost) throw this.#lost;
      if (this.#pending) throw new Error("one request at a time");
      // Resends are counted rather than timed, so that a stall of this process is not taken for a
      // silent board.
      const resendsLeft = Math.ceil(timeoutMs / (RESEND_MS + this.link.transitMs));
      this.#pending = {
        frame,
        accepts,
        resolve,
        reject,
        resendsLeft,
        cancelTimer: () => undefined,
      };
      this.#transmit(this.#pending);
    });
  }

  #transmit(pending: Pending): void {
    pending.cancelTimer = this.#options.clock.setTimer(RESEND_MS + this.link.transitMs, () => {
      if (pending.resendsLeft-- > 0) this.#transmit(pending);
      else
        this.#takePending()?.reject(
          new BowlerError("BOARD_SILENT", `${this.link.name} does not answer`),
        );
    });
    this.link.send(pending.frame);
  }

  #receive(reply: Uint8Array): void {
    const pending = this.#pending;
    if (!pending || reply[0] !== pending.frame[0] || reply[1] !== pending.frame[1]) return;
    if (pending.accepts(reply)) this.#takePending()?.resolve(reply);
  }

  #fail(error: Error): void {
    this.#lost ??= error;
    this.#takePending()?.reject(error);
  }

  #takePending(): Pending | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    pending?.cancelTimer();
    return pending;
  }
}

function frameOf(packet: number, seq: number, ack: number, payload: ArrayLike<number>): Uint8Array {
  const frame = Buffer.allocUnsafe(FRAME_BYTES).fill(0);
  frame[0] = packet;
  frame[1] = seq;
  frame[2] = ack;
  frame.set(payload, HEADER_BYTES);
  return frame;
}
