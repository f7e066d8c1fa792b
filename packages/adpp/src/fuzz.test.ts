import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { damagedBytes, fuzz, orRefused } from "../../../test/support/fuzz.js";
import { AdppClient } from "./client/adpp-client.js";
import { defineDevice } from "./provider/definitions.js";
import { createProvider } from "./provider/provider.js";
import { channelPair } from "./testing/pair.js";
import { FrameDecoder } from "./transport/framing.js";
import { decodeRequest } from "./wire/requests.js";
import { decodeResponse } from "./wire/responses.js";

const newProvider = () =>
  createProvider({
    name: "test",
    version: "1.0.0",
    devices: [
      defineDevice({
        id: "d",
        type: "test.motor",
        signals: { speed: { type: "double", unit: "rpm", read: () => 1.5 } },
        functions: {
          set: {
            args: { speed: { type: "double", min: 0, max: 9 }, steps: { type: "int64", min: -5n } },
            results: { note: { type: "string" } },
            run: () => ({ note: "é" }),
          },
        },
        safeState: () => undefined,
      }),
    ],
  });

const requests: Uint8Array[] = [];
const responses: Uint8Array[] = [];

beforeAll(async () => {
  const tapped = (channel, sent) => ({
    open: (listener) => channel.open(listener),
    send: (message) => (sent.push(Buffer.from(message)), channel.send(message)),
    close: () => channel.close(),
  });
  const { near, far } = channelPair();
  const served = newProvider().serve(tapped(far, responses));
  const client = new AdppClient({ channel: tapped(near, requests) });
  await client.handshake();
  await client.listDevices();
  await client.describeDevice("d");
  await client.readSignals({ deviceId: "d", signalIds: ["speed"] });
  const args = { speed: { type: "double", value: 2 }, steps: { type: "int64", value: -1n } };
  await client.call({ deviceId: "d", functionName: "set", args });
  await client.getHealth();
  client.close();
  await served;
});

it("a damaged response is decoded or refused", () =>
  fuzz(damagedBytes(...responses), 2000, (bytes) =>
    orRefused(/^MALFORMED_MESSAGE$/, () => expect(decodeResponse(bytes).id).toBeTypeOf("bigint")),
  ));

it("a provider answers each damaged request that it can decode, and ends on the others", () =>
  fuzz(damagedBytes(...requests), 400, async (bytes) => {
    const request = await orRefused(/^MALFORMED_MESSAGE$/, () => decodeRequest(bytes));
    const { near, far } = channelPair();
    const served = newProvider().serve(far);
    const reply = new Promise((resolve) => {
      let isGreeted = false;
      near.open({
        message: (message) =>
          isGreeted ? resolve(message) : ((isGreeted = true), near.send(bytes)),
        close: () => undefined,
      });
    });
    near.send(requests[0]);
    if (request) expect(decodeResponse(await reply).id).toBe(request.id);
    else await expect(served).rejects.toMatchObject({ code: "MALFORMED_MESSAGE" });
    near.close();
  }));

it.each([
  ["u32le", "03000000 0a0b0c 00000000 01000000 ff"],
  ["varint", "03 0a0b0c 00 8100 ff"],
])("a damaged stream of %s frames reads the same however it is cut", (framing, hex) => {
  const read = async (...chunks: Buffer[]) => {
    const decoder = new FrameDecoder(framing);
    const messages: string[] = [];
    const take = (message) => messages.push(Buffer.from(message).toString("hex"));
    await orRefused(/^(FRAME_TOO_LARGE|NOT_A_FRAME)$/, () => {
      for (const chunk of chunks) decoder.push(chunk, take);
    });
    return messages;
  };
  const stream = damagedBytes(Buffer.from(hex.replaceAll(" ", ""), "hex"));
  return fuzz(fc.tuple(stream, fc.nat(16)), 500, async ([bytes, cut]) =>
    expect(await read(bytes.subarray(0, cut), bytes.subarray(cut))).toEqual(await read(bytes)),
  );
});
