import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { tempFolder } from "../../../../../test/support/files.js";
import { nearest } from "./nearest.js";
import { parseDocument } from "./read-document.js";
import { readTextFile } from "./read-text-file.js";
import { validateDocument } from "./validate.js";
import { writeFileAtomic } from "./write-file-atomic.js";

describe("readTextFile", () => {
  const text = "a: 25 °C\nb: 2\n";
  it.each([
    ["a BOM and CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16 LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16 LE without a BOM", Buffer.from(text, "utf16le")],
    ["UTF-16 BE without a BOM", Buffer.from(text, "utf16le").swap16()],
  ])("reads %s", async (_, bytes) => {
    expect(await readTextFile(`${tempFolder({ "d/f": bytes })}\\d\\f`)).toBe(text);
  });

  it("guesses no code page: it must be declared, or touch only comments", async () => {
    const read = (latin: string) =>
      readTextFile(join(tempFolder({ f: Buffer.from(latin, "latin1") }), "f"));
    expect(await read("a: 25 # °C")).toContain("a: 25 # ");
    expect(await read("<a><!--\n°C --></a>")).toContain("</a>");
    expect(await read('<?xml version="1.0" encoding="ISO-8859-1"?><a b="°C"/>')).toContain("°C");
    await expect(read("# °C\nunit: °C")).rejects.toMatchObject({
      code: "FILE_NOT_TEXT",
      location: { line: 2 },
    });
  });

  it.each([
    ["missing", "FILE_NOT_FOUND"],
    [".", "FILE_IS_FOLDER"],
    ["binary", "FILE_NOT_TEXT"],
    ["large", "FILE_TOO_LARGE"],
  ])("refuses %s", async (name, code) => {
    const folder = tempFolder({ binary: "\x7fELF\x02\x01\0", large: "x".repeat(11) });
    await expect(readTextFile(join(folder, name), { maxBytes: 10 })).rejects.toMatchObject({
      code,
    });
  });
});

describe("parseDocument", () => {
  it("keeps integers exact, spellings, merges and odd keys", () => {
    const text = "a: &a {n: 18446744073709551615, m: 007}\nb: {<<: *a, m: 1}\n__proto__: 1";
    const document = parseDocument(text, "f");
    expect(document.value.b).toEqual({ n: 2n ** 64n - 1n, m: 1 });
    expect(Object.keys(document.value)).toContain("__proto__");
    expect(document.textAt(["a", "m"])).toBe("007");
    expect(document.locate(["b", "m"])).toEqual({ file: "f", line: 2, column: 16, key: "b.m" });
  });

  it("reads JSON indented with tabs", () => {
    const value = { a: [1, { b: "é\n" }] };
    expect(parseDocument(JSON.stringify(value, null, "\t"), "f").value).toEqual(value);
  });

  const bomb = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
  it.each([
    ["f:2:1: a: duplicate key", "a: 1\na: 2"],
    ["aliases expand", ["a0: &a0 x", ...bomb].join("\n")],
    ["no anchor &a", "a: &a [*a]"],
    ["levels deep", "[".repeat(1_000_000)],
    ["f:2:", "a: [1\nb: 2"],
  ])("refuses with %s", (message, text) => {
    expect(() => parseDocument(text, "f")).toThrow(message);
  });
});

it("validateDocument explains a union by the option that was meant", () => {
  const schema = z.array(z.union([z.string(), z.strictObject({ pin: z.int() })]));
  const check = () =>
    validateDocument(parseDocument("- {pim: 1}\n- 4", "f"), schema, { code: "BAD" });
  expect(check).toThrow(`3 errors:
  f:1:3: [0].pin: missing; expected a number
  f:1:4: [0].pim: unknown key; did you mean "pin"?
  f:2:3: [1]: expected text or a mapping, found 4`);
});

it.each([
  ["prot", "port"],
  ["timeoutMs", "timeout_ms"],
  ["timeout", "timeout_ms"],
  ["colour", undefined],
])("nearest to %s is %s", (name, match) => {
  expect(nearest(name, ["bind", "port", "timeout_ms"])).toBe(match);
});

it("writeFileAtomic replaces a file and leaves nothing behind, even when it fails", async () => {
  const folder = tempFolder({ "d/f": "old" });
  await writeFileAtomic(join(folder, "d/f"), "new");
  await expect(writeFileAtomic(join(folder, "d"), "x")).rejects.toMatchObject({
    code: "FILE_UNWRITABLE",
  });
  expect(readFileSync(join(folder, "d/f"), "utf8")).toBe("new");
  expect(readdirSync(folder, { recursive: true })).toEqual(["d", join("d", "f")]);
});

it("names a tab that indents a line", () => {
  expect(() => parseDocument("a:\n  b: 1\n\tc: 2\n", "f")).toThrow(
    "f:3:1: this line is indented with a tab",
  );
});
