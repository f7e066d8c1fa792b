import { expect, it } from "vitest";
import { parseDocument } from "../../base/files/read-document.js";
import { typedPreset } from "./typed-preset.js";

const read = (type: string, spelt: string) =>
  typedPreset(
    parseDocument(`$version: "1"\nr: { a.b: ${spelt} }`, "f"),
    new Map([["r.a.b", { type }]]),
  );

it.each([
  ["Float64", '"-1.5"', -1.5],
  ["Float32", '[1, "2e-3", -0.0]', [1, 0.002, -0]],
  ["UInt64", '"18446744073709551615"', 2n ** 64n - 1n],
  ["Int32", "1e3", 1000],
  ["Bool", "off", false],
  ["Bool", '"true"', true],
  ["String", "007", "007"],
  ["Enum", "1.50", "1.50"],
  // These are left for the map to refuse.
  ["Float64", '"1,5"', "1,5"],
  ["Float64", '""', ""],
  ["Int32", "true", true],
  ["Bool", "1", 1],
  ["String", "null", null],
])("a preset's %s that is spelt %s", (type, spelt, value) =>
  expect(read(type, spelt)).toEqual({ $version: 1n, r: { "a.b": value } }),
);
