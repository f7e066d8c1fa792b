import fc from "fast-check";
import { expect, it } from "vitest";
import { jsonPieces, lazyMap } from "./json-pieces.js";

it("gives small pieces that join to the same value", () => {
  const large = fc.tuple(fc.jsonValue({ maxDepth: 2 }), fc.nat(1500)).map(([value, count]) => ({
    list: Array(count).fill(value),
    map: Object.fromEntries(Array.from({ length: count }, (_, index) => [`"${index}`, value])),
    text: 'x😀"'.repeat(count * 40),
    absent: undefined,
  }));
  fc.assert(
    fc.property(large, (value) => {
      const pieces = [...jsonPieces(value)];
      expect(JSON.stringify(JSON.parse(pieces.join("")))).toBe(JSON.stringify(value));
      expect(pieces.filter(({ length }) => length > 50_000)).toEqual([]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

it("makes the items of a lazy list only as they are written", () => {
  const made = [];
  const pieces = jsonPieces(lazyMap([1, 2, 3], (item) => made.push(item)));
  expect([pieces.next().value, made]).toEqual(["[", [1]]);
  expect([...pieces].join("")).toBe("1,2,3]");
  expect([...jsonPieces({ none: lazyMap([], String) })].join("")).toBe('{"none":[]}');
});
