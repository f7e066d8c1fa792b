import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../../../../test/support/needs.js";
import type { Request } from "../model/messages.js";
import type { Value } from "../model/values.js";
import { recordedMeaning } from "../testing/recorded-meaning.js";
import { decodeRequest, encodeRequest } from "./requests.js";
import { decodeResponse, encodeResponse } from "./responses.js";

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
const callWith = (args: Record<string, Value>): Request => ({
  id: 4n,
  payload: { operation: "call", body: { deviceId: "d", functionId: 1, args } },
});

describeWith([samples], "a recorded session with the C++ provider", () => {
  it("decodes to its recorded meaning, and so does our encoding of it", () => {
    const lines = readFileSync(samplePath("adpp/provider-sim.session.jsonl"), "utf8")
      .trim()
      .split("\n");
    expect(lines).toHaveLength(152);
    for (const { dir, note, hex, json } of lines.map((line) => JSON.parse(line))) {
      const [decode, encode] =
        dir === "request" ? [decodeRequest, encodeRequest] : [decodeResponse, encodeResponse];
      const message = decode(Buffer.from(hex, "hex"));
      expect(message, note).toEqual(recordedMeaning(dir, json));
      expect(decode(encode(message as never)), note).toEqual(message);
    }
  });
});

describe("the wire format", () => {
  it("writes an empty payload, and a member that is false", () => {
    const list: Request = {
      id: 2n,
      payload: { operation: "listDevices", body: { includeHealth: false } },
    };
    expect(hex(encodeRequest(list))).toBe("08025a00");
    expect(hex(encodeRequest(callWith({ on: { type: "bool", value: false } })))).toBe(
      "080472110a01641001220a0a026f6e120408011000",
    );
  });

  it("reads an empty frame as a response with no status", () => {
    expect(decodeResponse(new Uint8Array())).toMatchObject({
      id: 0n,
      status: { code: "UNSPECIFIED" },
    });
  });

  it("lets the last member of a oneof win, as protobuf does", () => {
    expect(decodeRequest(Buffer.from("080172005a00", "hex")).payload?.operation).toBe(
      "listDevices",
    );
  });

  it("carries every value exactly", () => {
    const value = fc.oneof(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((value): Value => ({ type: "int64", value })),
      fc.bigInt(0n, 2n ** 64n - 1n).map((value): Value => ({ type: "uint64", value })),
      fc.double().map((value): Value => ({ type: "double", value })),
      fc.string({ unit: "binary" }).map((value): Value => ({ type: "string", value })),
      fc.uint8Array().map((value): Value => ({ type: "bytes", value })),
    );
    fc.assert(
      fc.property(value, (x) => {
        expect(decodeRequest(encodeRequest(callWith({ x })))).toMatchObject(callWith({ x }));
      }),
      { numRuns: 1000 },
    );
  });

  it("answers any bytes with a message or a coded error", () => {
    const valid = encodeRequest(
      callWith({ x: { type: "string", value: "text" }, y: { type: "int64", value: -1n } }),
    );
    const mutated = fc
      .tuple(fc.nat(valid.length - 1), fc.nat(255))
      .map(([at, byte]) => Uint8Array.from(valid).fill(byte, at, at + 1));
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array({ maxLength: 40 }), mutated), (bytes) => {
        for (const decode of [decodeRequest, decodeResponse]) {
          try {
            expect(decode(Buffer.from(bytes)).id).toBeTypeOf("bigint");
          } catch (error) {
            expect(error).toMatchObject({ name: "AdppError", code: "MALFORMED_MESSAGE" });
          }
        }
      }),
      { numRuns: 3000 },
    );
  });
});
