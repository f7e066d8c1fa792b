import { FRAME_BYTES } from "../protocol.js";

/** The frame, its CRC, and the one byte that COBS adds to anything this short. */
const ENCODED_BYTES = FRAME_BYTES + 3;
export const WIRE_BYTES = ENCODED_BYTES + 2;

/** CRC-16/CCITT-FALSE */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

/** The zero in front ends whatever noise came before, which would otherwise spoil this frame. */
export function encodeFrame(frame: Uint8Array): Buffer {
  const wire = Buffer.alloc(WIRE_BYTES);
  wire.set(frame, 2);
  wire.writeUInt16BE(crc16(frame), 2 + FRAME_BYTES);
  for (let zero = 1; zero <= ENCODED_BYTES;) {
    const next = wire.indexOf(0, zero + 1);
    wire[zero] = next - zero;
    zero = next;
  }
  return wire;
}

/** Finds the frames in a byte stream, wherever it starts and whatever is lost from it. */
export class FrameDecoder {
  /** Bytes that have belonged to no frame, so far. */
  noiseBytes = 0;
  readonly #block = Buffer.alloc(ENCODED_BYTES);
  #length = 0;

  push(bytes: Uint8Array): Uint8Array[] {
    const frames: Uint8Array[] = [];
    this.noiseBytes += bytes.length;
    for (const byte of bytes) {
      if (byte !== 0) {
        if (this.#length < ENCODED_BYTES) this.#block[this.#length] = byte;
        this.#length++;
        continue;
      }
      const frame = this.#length === ENCODED_BYTES ? decode(this.#block) : undefined;
      if (frame) frames.push(frame);
      this.#length = 0;
    }
    this.noiseBytes = Math.max(0, this.noiseBytes - frames.length * WIRE_BYTES);
    return frames;
  }
}

function decode(block: Buffer): Uint8Array | undefined {
  const plain = Buffer.from(block);
  let zero = 0;
  // In COBS, the byte that replaces a zero holds the distance to the next one.
  while (zero < ENCODED_BYTES) {
    plain[zero] = 0;
    zero += block.readUInt8(zero);
  }
  const frame = plain.subarray(1, 1 + FRAME_BYTES);
  const isWhole = zero === ENCODED_BYTES && plain.readUInt16BE(1 + FRAME_BYTES) === crc16(frame);
  return isWhole ? frame : undefined;
}
