import { describe, expect, it, vi } from "vitest";
import type { Request, Response } from "../model/messages.js";
import { channelPair, codeOf } from "../testing/pair.js";
import { decodeRequest } from "../wire/requests.js";
import { encodeResponse } from "../wire/responses.js";
import { AdppClient } from "./adpp-client.js";

/** A client whose provider is the test itself. */
function scripted() {
  const { near, far } = channelPair();
  const requests: Request[] = [];
  far.open({ message: (bytes) => requests.push(decodeRequest(bytes)), close() {} });
  const reply = (
    id: number,
    payload: Response["payload"],
    code: Response["status"]["code"] = "OK",
  ) =>
    far.send(
      encodeResponse({ id: BigInt(id), status: { code, message: "why", details: {} }, payload }),
    );
  return { client: new AdppClient({ channel: near }), requests, reply, far };
}

const readOf = (deviceId: string) =>
  ({ operation: "readSignals", body: { deviceId, values: [] } }) as const;
const hello = (protocolVersion: string, metadata = {}) =>
  ({ operation: "hello", body: { protocolVersion, name: "p", version: "1", metadata } }) as const;

describe("the client", () => {
  it("matches replies to requests in any order", async () => {
    const { client, reply } = scripted();
    const reads = ["a", "b", "c"].map((deviceId) => client.readSignals({ deviceId }));
    for (const id of [3, 1, 2]) reply(id, readOf("abc"[id - 1]!));
    expect((await Promise.all(reads)).map(({ deviceId }) => deviceId)).toEqual(["a", "b", "c"]);
  });

  it("drops and counts late and unknown replies, and goes on", async () => {
    const { client, reply } = scripted();
    const onLateReply = vi.fn();
    const abort = new AbortController();
    const gaveUp = [{ timeoutMs: 1, onLateReply }, { signal: abort.signal }].map((options) =>
      codeOf(client.readSignals({ deviceId: "a" }, options)),
    );
    abort.abort();
    expect(await Promise.all(gaveUp)).toEqual(["TIMEOUT", "CANCELLED"]);
    const next = client.readSignals({ deviceId: "c" });
    for (const id of [1, 2, 0, 99]) reply(id, readOf("wrong"));
    reply(3, readOf("c"));
    expect((await next).deviceId).toBe("c");
    expect(client.dropped).toEqual({ late: 2, unknown: 2 });
    expect(onLateReply).toHaveBeenCalledOnce();
  });

  it("fails one request for a status or a wrong payload, and all for garbage", async () => {
    const { client, reply, far } = scripted();
    const requests = [1, 2, 3, 4].map(() => codeOf(client.getHealth()));
    reply(1, undefined, "DATA_LOSS");
    reply(2, readOf("a"));
    reply(3, undefined, "UNSPECIFIED");
    far.send(Uint8Array.of(0xff));
    expect(await Promise.all(requests)).toEqual([
      "DATA_LOSS",
      "MALFORMED_MESSAGE",
      "UNSPECIFIED",
      "MALFORMED_MESSAGE",
    ]);
    expect(await codeOf(client.getHealth())).toBe("MALFORMED_MESSAGE");
  });

  it("ends the session when the provider speaks, or wants, another version", async () => {
    for (const answer of [[hello("1")], [undefined, "UNIMPLEMENTED"]] as const) {
      const { client, reply } = scripted();
      const handshake = codeOf(client.handshake());
      reply(1, answer[0], answer[1]);
      expect([await handshake, (await client.closed).code]).toEqual([
        "PROTOCOL_MISMATCH",
        "PROTOCOL_MISMATCH",
      ]);
    }
  });

  it("waits for a provider to be ready only if it offers that", async () => {
    const plain = scripted();
    const done = plain.client.handshake();
    plain.reply(1, hello("v1"));
    await done;
    expect(plain.requests).toHaveLength(1);

    const { client, reply, requests } = scripted();
    const handshake = codeOf(client.handshake({ readyTimeoutMs: 30_000 }));
    reply(1, hello("v1", { supports_wait_ready: "true" }));
    await expect
      .poll(() => requests[1]?.payload)
      .toEqual({ operation: "waitReady", body: { maxWaitMsHint: 30_000 } });
    reply(2, undefined, "UNAVAILABLE");
    expect(await handshake).toBe("UNAVAILABLE");
  });
});
