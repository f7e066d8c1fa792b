import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { crc16, encodeFrame, FrameDecoder } from "./serial-framing.js";

const frame = fc
  .array(fc.oneof(fc.constant(0), fc.nat(255)), { minLength: 64, maxLength: 64 })
  .map((bytes) => Buffer.from(bytes));

describe("serial framing", () => {
  it("uses CRC-16/CCITT-FALSE", () => {
    expect(crc16(Buffer.from("123456789"))).toBe(0x29b1);
  });

  it("finds a frame after any noise, one byte at a time", () => {
    fc.assert(
      fc.property(frame, fc.uint8Array({ maxLength: 300 }), (sent, noise) => {
        const wire = encodeFrame(sent);
        expect(wire.subarray(1, -1)).not.toContain(0);
        const decoder = new FrameDecoder();
        expect([...noise, ...wire].flatMap((byte) => decoder.push(Uint8Array.of(byte)))).toEqual([
          sent,
        ]);
        expect(decoder.noiseBytes).toBe(noise.length);
      }),
    );
  });

  it("drops a frame with a lost or changed byte, and keeps the next", () => {
    fc.assert(
      fc.property(
        frame,
        frame,
        fc.integer({ min: 1, max: 67 }),
        fc.nat(255),
        (first, second, at, flip) => {
          const wire = [...encodeFrame(first)];
          const damaged = flip === 0 ? wire.toSpliced(at, 1) : wire.with(at, wire[at] ^ flip);
          expect(
            new FrameDecoder().push(Buffer.from([...damaged, ...encodeFrame(second)])),
          ).toEqual([second]);
        },
      ),
    );
  });
});
