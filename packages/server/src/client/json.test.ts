import fc from "fast-check";
import { expect, it } from "vitest";
import { damagedText, fuzz } from "../../../../test/support/fuzz.js";
import { doubleText, parseJson, stringifyJson } from "./json.js";

const rounded = (value: unknown) =>
  JSON.stringify(value, (_, part) => (typeof part === "bigint" ? Number(part) : part));

it("reads what JSON.parse reads", () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: "binary" }), (text) => {
      fc.pre(!text.includes("__proto__"));
      expect(rounded(parseJson(text))).toBe(rounded(JSON.parse(text)));
    }),
  );
});

it("refuses what JSON.parse refuses", () => {
  const piece = fc.constantFrom(...'{ } [ ] , : " \\ "a" 0 1 - . e true nul \n'.split(" "));
  const accepts = (parse: (text: string) => unknown, text: string) => {
    try {
      parse(text);
      return true;
    } catch (error) {
      expect(error).toBeInstanceOf(SyntaxError);
      return false;
    }
  };
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      expect(accepts(parseJson, pieces.join(""))).toBe(accepts(JSON.parse, pieces.join("")));
    }),
    { numRuns: 3000 },
  );
});

it("carries 64-bit integers and doubles exactly", () => {
  const value = { a: [2n ** 64n - 1n, -(2n ** 63n), 5, 0.1, 2 ** 60] };
  expect(parseJson(stringifyJson(value))).toEqual(value);
  expect([25, -0, 1e21, NaN, -Infinity].map(doubleText)).toEqual([
    "25.0",
    "-0.0",
    "1e+21",
    "null",
    "null",
  ]);
});

it("agrees with JSON.parse on damaged text, but for the keys that it refuses", () => {
  const texts = damagedText(
    '{"a": [1, -0.5e+3, true, null], "b\\u0041\\n": {"c": "\\"é"}, "d": []}',
  );
  const outcome = (read: () => unknown) => {
    try {
      return JSON.stringify(read(), (_, value) =>
        typeof value === "bigint" ? Number(value) : value,
      );
    } catch (error) {
      return /repeated|cannot be a key/.test(error.message) ? undefined : error.name;
    }
  };
  return fuzz(texts, 2000, (text) => {
    const ours = outcome(() => parseJson(text));
    if (ours) expect(ours).toBe(outcome(() => JSON.parse(text)));
  });
});
