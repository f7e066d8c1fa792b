import { expect, it } from "vitest";
import { valueAsJson } from "./value-as-json.js";

it("writes what JSON.stringify would lose or throw at", () => {
  const value = {
    count: 2n ** 64n - 1n,
    at: new Date(0),
    error: new Error("clogged"),
    wells: new Map([[1, new Set([Uint8Array.of(255)])]]),
  };
  expect(valueAsJson(Object.assign(value, { self: value }))).toBe(
    '{"count":18446744073709551615,"at":"1970-01-01T00:00:00.000Z","error":"clogged","wells":{"1":["/w=="]},"self":"[circular]"}',
  );
});

it("writes null for what JSON lacks", () => {
  expect(valueAsJson([undefined, NaN, Math.random, Symbol("door")])).toBe("[null,null,null,null]");
});
