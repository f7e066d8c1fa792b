// Orders the messages of one link and tells their age, with no need for the two clocks to agree.

/** A beat carries nothing, and is answered by a beat. */
export const KINDS = ["beat", "stream", "notice"] as const;

export type Kind = (typeof KINDS)[number];

export const HEADER_BYTES = 21;

export type Opened =
  | { readonly kind: Kind; readonly payload: Buffer; readonly fault?: undefined }
  | { readonly fault: string };

/**
 * Each message has a number, its sender's time, and the latest time that its sender has had from
 * the other end. That echo is by the receiver's own clock, and the message is younger than it.
 */
export class Envelopes {
  readonly #timeoutMs: number;
  #sent = 0;
  #received = 0;
  #theirStamp: number;
  #provenAt: number;

  constructor(timeoutMs: number, theirStamp: number, now: number) {
    this.#timeoutMs = timeoutMs;
    this.#theirStamp = theirStamp;
    this.#provenAt = now;
  }

  /** The latest moment, by our clock, after which the link is known to have worked both ways. */
  get provenAt(): number {
    return this.#provenAt;
  }

  get hasHeard(): boolean {
    return this.#received > 0;
  }

  timeLeft(now: number): number {
    return this.#provenAt + this.#timeoutMs - now;
  }

  seal(kind: Kind, payload: Uint8Array, now: number): Buffer {
    const message = Buffer.allocUnsafe(HEADER_BYTES + payload.length);
    message.writeUInt8(KINDS.indexOf(kind), 0);
    message.writeUInt32LE(++this.#sent >>> 0, 1);
    message.writeDoubleLE(now, 5);
    message.writeDoubleLE(this.#theirStamp, 13);
    message.set(payload, HEADER_BYTES);
    return message;
  }

  /** After a fault the link is over: a late or missing command is never sent again. */
  open(bytes: Uint8Array, now: number): Opened {
    const message = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const kind = KINDS[message[0] ?? -1];
    if (!kind || message.length < HEADER_BYTES) return { fault: "a message was malformed" };
    if (message.readUInt32LE(1) !== ++this.#received >>> 0)
      return { fault: "a message was lost or repeated" };
    const echo = message.readDoubleLE(13);
    if (this.timeLeft(now) < 0 || !(echo <= now))
      return { fault: `a message came over ${this.#timeoutMs} ms late` };
    this.#provenAt = Math.max(this.#provenAt, echo);
    this.#theirStamp = message.readDoubleLE(5);
    return { kind, payload: message.subarray(HEADER_BYTES) };
  }
}
