import type { Codec, ResourceType, Values } from "@bowler-sdk/plugins";
import { drivers, refuseLegacy, toBytes, withOptions } from "./wire.js";

const LENGTH = 60;
const CHUNK_BYTES = LENGTH - 3;
const MAX_WAITING_BYTES = 4096;
const KEPT_CHARACTERS = 1024;

/**
 * An exchange may be lost or run twice, and text must not. So each side sends
 * `[its chunk's number, the number of the last chunk that it took, length, bytes…]`,
 * and repeats a chunk until the other side has taken it.
 */
class TextCodec implements Codec {
  readonly attachment: Codec["attachment"];
  readonly #decoder = new TextDecoder();
  readonly #waiting: number[] = [];
  #chunk: number[] = [];
  #sent = 0;
  #taken = 0;
  #received = "";
  #receivedBytes = 0;

  constructor(attachment: Codec["attachment"]) {
    this.attachment = attachment;
  }

  encode({ value }: Values): Uint8Array {
    const bytes = new TextEncoder().encode(String(value));
    if (this.#waiting.length + bytes.length > MAX_WAITING_BYTES) {
      throw new Error(`at most ${MAX_WAITING_BYTES} bytes can wait to be sent`);
    }
    this.#waiting.push(...bytes);
    return this.poll();
  }

  poll(): Uint8Array {
    if (this.#chunk.length === 0 && this.#waiting.length > 0) {
      this.#chunk = this.#waiting.splice(0, CHUNK_BYTES);
      this.#sent = (this.#sent + 1) % 256;
    }
    const bytes = new Uint8Array(LENGTH);
    bytes.set([this.#sent, this.#taken, this.#chunk.length, ...this.#chunk]);
    return bytes;
  }

  halt(): void {
    this.#waiting.length = 0;
    this.#chunk = [];
  }

  decode(bytes: Uint8Array): Values {
    const [number = 0, taken, length = 0] = bytes;
    if (taken === this.#sent) this.#chunk = [];
    if (number !== this.#taken) {
      const text = this.#decoder.decode(bytes.subarray(3, 3 + length), { stream: true });
      this.#received = (this.#received + text).slice(-KEPT_CHARACTERS);
      this.#receivedBytes += length;
      this.#taken = number;
    }
    return { received: this.#received, received_bytes: this.#receivedBytes };
  }
}

export const serial: ResourceType = {
  id: 5,
  sendLength: LENGTH,
  receiveLength: LENGTH,
  pinCounts: [2],
  pinNeeds: () => [["digitalOut"], ["digitalIn"]],
  interruptPins: () => [1],
  timer: "pulses",
  settings: { baud: { default: 9600, min: 300, max: 9600, integer: true } },
  firmware: drivers("serial"),
  configure: ({ settings, pins }) => ({
    command: { value: { type: "string", description: "Text to send" } },
    readings: {
      received: { type: "string", description: `The last ${KEPT_CHARACTERS} characters` },
      received_bytes: { type: "number", description: "All that arrived in this session" },
    },
    safe: "hold",
    codec(dialect) {
      refuseLegacy(dialect);
      return new TextCodec(withOptions(pins, toBytes(Number(settings.baud), 2)));
    },
  }),
};
