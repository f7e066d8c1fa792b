import * as foxglove from "@foxglove/schemas/jsonschema.js";
import fc from "fast-check";
import { expect, it } from "vitest";
import { SCHEMAS } from "../../services/recording/mcap/schemas.js";
import { matcher } from "../../services/recording/source-names.js";
import { parseExact, stringifyExact } from "./exact-json.js";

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
