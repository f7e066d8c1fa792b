import type { Readable } from "node:stream";
import { AdppError } from "../model/errors.js";
import type { Channel, ChannelListener } from "./channel.js";
import { checkFrameSize, encodeFrames, FrameDecoder, type Framing } from "./framing.js";

/** The part of a writable stream that a channel uses. */
export interface ByteSink {
  readonly writable: boolean;
  readonly writableLength: number;
  write(bytes: Uint8Array): unknown;
  end(): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  setNoDelay?(): unknown;
}

/** The two streams that {@link streamChannel} joins, and how messages are framed on them. */
export interface StreamChannelOptions {
  readonly input: Readable;
  /** For a socket, the same object as `input`. */
  readonly output: ByteSink;
  /** `u32le` by default. */
  readonly framing?: Framing;
}

/** Beyond this the other side has plainly stopped reading, and the channel fails. */
const MAX_UNSENT_BYTES = 32 * 1024 * 1024;
/** Smaller batches let the other side start while we are still producing. */
const MAX_BATCH = 32;

/**
 * A {@link Channel} over any byte stream: a child's stdio, a Unix socket or TCP.
 *
 * @example
 * ```ts
 * import { connect } from "node:net";
 * import { AdppClient, streamChannel } from "bowler-sdk/adpp";
 *
 * const socket = connect("/run/acme.sock");
 * const client = new AdppClient({ channel: streamChannel({ input: socket, output: socket }) });
 * ```
 */
export function streamChannel(options: StreamChannelOptions): Channel {
  return new StreamChannel(options);
}

class StreamChannel implements Channel {
  readonly #input: Readable;
  readonly #output: ByteSink;
  readonly #framing: Framing;
  #listener: ChannelListener | undefined;
  #batch: Uint8Array[] = [];

  constructor({ input, output, framing = "u32le" }: StreamChannelOptions) {
    this.#input = input;
    this.#output = output;
    this.#framing = framing;
  }

  open(listener: ChannelListener): void {
    this.#listener = listener;
    const decoder = new FrameDecoder(this.#framing);
    const deliver = (message: Uint8Array): void => this.#listener?.message(message);
    const ended = (): void =>
      this.#end(
        decoder.isBetweenFrames
          ? undefined
          : new AdppError("TRUNCATED_FRAME", "the stream ended in the middle of a frame"),
      );
    const failed = (cause: Error): void =>
      this.#end(
        new AdppError("CONNECTION_CLOSED", `the stream failed: ${cause.message}`, { cause }),
      );

    this.#input.on("data", (chunk: Buffer) => {
      try {
        if (this.#listener) decoder.push(chunk, deliver);
      } catch (error) {
        if (!(error instanceof AdppError)) throw error;
        this.#end(error);
      }
    });
    this.#input.on("end", ended).on("close", ended).on("error", failed);
    this.#output.on("error", failed);
    // Nagle's algorithm would hold a small request back for the acknowledgement of the last.
    this.#output.setNoDelay?.();
    if (this.#input.destroyed || this.#input.readableEnded) process.nextTick(ended);
  }

  send(message: Uint8Array): void {
    checkFrameSize(message.length);
    const waiting = this.#batch.push(message);
    if (waiting === 1) process.nextTick(this.#flush);
    else if (waiting === MAX_BATCH) this.#flush();
  }

  close(): void {
    this.#listener = undefined;
    this.#flush();
    this.#output.end();
  }

  readonly #flush = (): void => {
    const batch = this.#batch;
    if (batch.length === 0) return;
    this.#batch = [];
    if (!this.#output.writable) return;
    this.#output.write(encodeFrames(batch, this.#framing));
    if (this.#output.writableLength > MAX_UNSENT_BYTES) {
      this.#input.destroy();
      this.#end(new AdppError("CONNECTION_CLOSED", "the other side has stopped reading"));
    }
  };

  #end(error?: AdppError): void {
    const listener = this.#listener;
    this.#listener = undefined;
    listener?.close(error);
  }
}
