import * as foxglove from "@foxglove/schemas/jsonschema.js";
import fc from "fast-check";
import { expect, it } from "vitest";
import { SCHEMAS } from "../../services/recording/mcap/schemas.js";
import { matcher } from "../../services/recording/source-names.js";
import {
  parseExact,
  stringifyExact,
  parseTagged,
  stringifyTagged,
  valueAsJson,
} from "./exact-json.js";

it("any value comes back exactly, from valid JSON", () => {
  const key = fc.oneof(fc.string(), fc.constantFrom("$bytes", "$double", "$$", "__proto__"));
  const leaves = [
    fc.double(),
    fc.bigInt(),
    fc.boolean(),
    fc.string({ unit: "binary" }),
    fc.uint8Array(),
    fc.constant(null),
  ];
  fc.assert(
    fc.property(fc.anything({ key, values: leaves }), (value) => {
      const text = stringifyExact(value);
      expect(() => JSON.parse(text)).not.toThrow();
      expect(parseExact(text)).toEqual(value);
    }),
    { numRuns: 1000 },
  );
});

it("the schemas for images and transforms have the form of Foxglove's own", () => {
  const prose = new Set(["title", "description", "$comment"]);
  const form = (schema: object) =>
    JSON.parse(JSON.stringify(schema, (key, value) => (prose.has(key) ? undefined : value)));
  for (const [type, theirs] of [
    ["image", foxglove.CompressedImage],
    ["pixels", foxglove.RawImage],
    ["transform", foxglove.FrameTransform],
  ] as const) {
    const [name, ours] = SCHEMAS[type];
    expect([name, form(ours)]).toEqual([theirs.title, form(theirs)]);
  }
});

it("a pattern's star stands for any text, and nothing else is special", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "."), maxLength: 6 });
  fc.assert(
    fc.property(fc.array(text, { minLength: 1, maxLength: 4 }), text, (parts, name) => {
      const expression = new RegExp(
        `^${parts.map((part) => part.replaceAll(".", "\\.")).join(".*")}$`,
      );
      expect(matcher([parts.join("*")])(name)).toBe(expression.test(name));
    }),
    { numRuns: 3000 },
  );
});

it("valueAsJson writes what JSON.stringify would lose or throw at", () => {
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

it("valueAsJson writes null for what JSON lacks", () => {
  expect(valueAsJson([undefined, NaN, Math.random, Symbol("door")])).toBe("[null,null,null,null]");
});

it("the bridge protocol's integers are tagged, and its numbers are not", () => {
  const message = {
    args: { count: -(2n ** 63n), gains: [1, 0.5, 2n], name: "a" },
    error: undefined,
  };
  const text =
    '{"args":{"count":{"$int":"-9223372036854775808"},"gains":[1,0.5,{"$int":"2"}],"name":"a"}}';
  expect(stringifyTagged(message)).toBe(text);
  expect(parseTagged(text)).toEqual(message);
});
