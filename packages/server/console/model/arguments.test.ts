import { expect, it } from "vitest";
import { parseArgument, parseArguments, roundToRange } from "./arguments.js";

it.each([
  ...["", " ", "1,5", "0x10", "1e999", "Infinity", "12 mm", "--1", "."].map((text) => [
    "double",
    text,
  ]),
  ...["", "1.5", "1e3", "0b1"].map((text) => ["int64", text]),
  ["uint64", "-1"],
  ["bool", ""],
  ["bytes", "a b"],
])("guesses no %s from %j", (type, text) => {
  expect(() => parseArgument("x", { type, required: true }, text)).toThrow(/^x: expected /);
});

it("leaves out an empty optional field, but not a zero or an empty required text", () => {
  const optional = { type: "double", required: false, position: 0 };
  const args = { a: optional, b: optional, c: { type: "string", required: true, position: 1 } };
  expect(parseArguments({ args }, new Map([["b", " 0 "]]))).toEqual({
    b: { type: "double", double: 0 },
    c: { type: "string", string: "" },
  });
});

it("rounds a slider without leaving its bounds", () => {
  expect(roundToRange(12.34567, -90, 90)).toBe(12.3);
  expect(roundToRange(0.00012346, 0, 0.001)).toBe(0.000123);
  expect(roundToRange(89.97, -89.97, 89.97)).toBe(89.97);
});
