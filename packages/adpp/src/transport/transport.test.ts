import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../../../../test/support/files.js";
import { AdppClient, createProvider, defineDevice, streamChannel } from "../index.js";
import { channelPair, codeOf } from "../testing/pair.js";
import { encodeFrames, FrameDecoder, MAX_FRAME_BYTES } from "./framing.js";

describe.each(["u32le", "varint"] as const)("%s framing", (framing) => {
  it("finds the same messages however the stream is cut", () => {
    const messages = fc.array(fc.uint8Array({ maxLength: 300, size: "max" }), { maxLength: 6 });
    fc.assert(
      fc.property(
        messages,
        fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 }),
        (sent, cuts) => {
          const stream = encodeFrames(sent, framing);
          const decoder = new FrameDecoder(framing);
          const got: Uint8Array[] = [];
          for (let at = 0, turn = 0; at < stream.length; turn++) {
            decoder.push(stream.subarray(at, (at += cuts[turn % cuts.length]!)), (bytes) =>
              got.push(Uint8Array.from(bytes)),
            );
          }
          expect([got, decoder.isBetweenFrames]).toEqual([sent, true]);
        },
      ),
    );
  });

  it("takes 1 MiB, and refuses one byte more from the prefix alone", () => {
    const lengths: number[] = [];
    new FrameDecoder(framing).push(
      encodeFrames([new Uint8Array(MAX_FRAME_BYTES)], framing),
      ({ length }) => lengths.push(length),
    );
    expect(lengths).toEqual([1_048_576]);
    const prefix = Buffer.from(framing === "u32le" ? "01001000" : "818040", "hex");
    expect(() => new FrameDecoder(framing).push(prefix, () => {})).toThrow(
      expect.objectContaining({ code: "FRAME_TOO_LARGE" }),
    );
  });

  it("answers any bytes with messages or a coded error", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 30 }), (bytes) => {
        try {
          new FrameDecoder(framing).push(Buffer.from(bytes), (message) =>
            expect(message.length).toBeLessThan(30),
          );
        } catch (error) {
          expect(error).toMatchObject({
            code: expect.stringMatching(/^(FRAME_TOO_LARGE|NOT_A_FRAME)$/),
          });
        }
      }),
      { numRuns: 2000 },
    );
  });

  it.each(["TCP", "a Unix socket"])("carries a session over %s", async (kind) => {
    const echo = defineDevice({
      id: "d",
      type: "test.echo",
      functions: {
        echo: {
          args: { data: { type: "bytes" } },
          results: { data: { type: "bytes" } },
          run: (args) => args,
        },
      },
    });
    const server = createServer((socket) => {
      void createProvider({ name: "p", version: "1", devices: [echo] }).serve(
        streamChannel({ input: socket, output: socket, framing }),
      );
    });
    const path = join(tempFolder(), "socket");
    await once(kind === "TCP" ? server.listen(0, "127.0.0.1") : server.listen(path), "listening");
    onTestFinished(() => void server.close());
    const socket =
      kind === "TCP" ? connect((server.address() as AddressInfo).port, "127.0.0.1") : connect(path);
    const client = new AdppClient({
      channel: streamChannel({ input: socket, output: socket, framing }),
    });
    await client.handshake();

    const send = (value: Uint8Array) =>
      client.call({ deviceId: "d", functionId: 1, args: { data: { type: "bytes", value } } });
    expect(await codeOf(send(new Uint8Array(MAX_FRAME_BYTES)))).toBe("FRAME_TOO_LARGE");
    const large = Buffer.alloc(900_000, "abcdefg");
    expect(large.equals((await send(large)).results.data?.value as Uint8Array)).toBe(true);
    client.close();
  });
});

it("tells a stream that ends inside a frame from one that ends between two", async () => {
  for (const [last, code] of [
    ["0500000008", "TRUNCATED_FRAME"],
    ["", "CONNECTION_CLOSED"],
  ] as const) {
    const { near, down } = channelPair();
    const client = new AdppClient({ channel: near });
    down.end(Buffer.from(last, "hex"));
    expect((await client.closed).code).toBe(code);
  }
});
